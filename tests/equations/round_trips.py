"""What a record, a pickle and the repr of an equation must keep."""

import json
import pickle

from kscap import Equation
from kscap.trusted.storage.node import Node
from kscap.trusted.storage.records import equation_record, read_equation


def assert_kept(whole):
    for equation in whole, whole.part("-1/3", "0.5"), whole.part(1, 1):
        record = json.loads(json.dumps(equation_record(equation)))
        for copy in read_equation(Node(record)), pickle.loads(pickle.dumps(equation)):
            assert (copy, hash(copy)) == (equation, hash(equation))
            assert copy.enclosed == equation.enclosed
            assert copy.parameter == equation.parameter
    assert eval(repr(whole), {"Equation": Equation}) == whole
