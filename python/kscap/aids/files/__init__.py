"""Opens, decodes and writes files. What a certificate holds is only a proposal."""
