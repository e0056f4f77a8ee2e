"""Networks that are decided only as they are read, for the lazy and the guided engine.

Code seldom reads a whole ranking: it asks for a node's best neighbour among some. So a network starts with nothing
decided (`knowledge`), and a `Revealer` picks an answer whenever a question has several. One run of the plain model
then stands for every network that agrees with its answers. A `Family` knows how many those are, and the smallest.
"""
