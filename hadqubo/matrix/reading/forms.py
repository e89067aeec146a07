"""What a caller can say about a file when its content alone does not settle it."""

FIRST_ROW_FORMS = ("first-rows", "four-rows", "joined-rows")
FAMILY = "difference-family"
FORMS = ("auto", "signs", "zero-one", "s-matrix", *FIRST_ROW_FORMS, "hex", FAMILY)
