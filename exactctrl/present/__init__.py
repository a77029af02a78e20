"""Worked solutions and plots. This module offers what a solution or a plot is written with."""

from exactctrl.present.document import Document
from exactctrl.present.explaining import solution
from exactctrl.present.factoring import factored
from exactctrl.present.inline import counted, formula, listed, words
from exactctrl.present.plotting import plotter

__all__ = ["Document", "counted", "factored", "formula", "listed", "plotter", "solution", "words"]
