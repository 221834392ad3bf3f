"""Compares the text that a certificate stores with what its data prove. It decides nothing."""
