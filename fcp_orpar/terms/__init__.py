"""Terms on the Python side, operators, the writer and errors."""

from fcp_orpar.terms.term import CONS, String, Term, Value, Var, make_list, split_list

__all__ = ["CONS", "String", "Term", "Value", "Var", "make_list", "split_list"]
