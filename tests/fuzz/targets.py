from tests.fuzz import authentication, doors, mail
from tests.fuzz.kit import Target

TARGETS = {
    each.name: each
    for module in (doors, authentication, mail)
    for each in vars(module).values()
    if isinstance(each, Target)
}
