"""What was taken for granted in reading a model from a drawing."""


class Fault(str):
    """An assumption by which the model differs from the drawing, such as a gap taken as closed."""


class Unweighed(str):
    """The assumption that parts whose masses were asked for, and are not known, have none."""
