from lexsel_rbmt.stage.scorers.linear cimport LinearScorer

cdef class Svm(LinearScorer):
    pass
