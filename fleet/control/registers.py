"""What the gate can edit and measure. Other apps add their own."""

# The registers hold dotted paths, so that no command loads the engine until it needs it.
EDITS = {
    "part": "fleet.control.part_edits.PartEdit",
    "grade": "fleet.control.part_edits.GradeEdit",
    "ladder": "fleet.control.part_edits.LadderEdit",
}
# Functions from a `Scope` to what is required in it, and to what is due in it.
REQUIREMENTS = ["fleet.control.part_rules.requirements"]
DUE: list[str] = []
# These need the lives, so like DUE they are measured only where a task can move.
AGES = ["fleet.control.spare_ages.spare_ages"]
