from rdpa.common.errors import did_you_mean, suggest

KINDS = ("ERS", "load_resource")


def test_a_close_name_is_offered_as_it_is_spelled():
    assert did_you_mean("erss", KINDS) == suggest("erss", KINDS) == "Did you mean 'ERS'?"


def test_with_no_close_name_only_suggest_lists_the_choices():
    assert did_you_mean("zzz", KINDS) == ""
    assert suggest("zzz", KINDS) == "Use one of: ERS, load_resource."
