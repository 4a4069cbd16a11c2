from rdpa.views.review.redline import MarkedText, mark_changed_words


def test_a_like_line_is_marked_word_by_word():
    lines = [MarkedText("-", "when: eea_level >= 1"), MarkedText("+", "when: eea_level >= 2")]
    assert mark_changed_words(lines) == [[(" ", "when: eea_level >= "), ("-", "1"), ("+", "2")]]


def test_unlike_lines_and_whole_blocks_stay_apart():
    unlike = [MarkedText("-", "= voll"), MarkedText("+", "= peak(service.demand_curve)")]
    block = [MarkedText("-", "= voll"), MarkedText("-", "unit: $/MWh"), MarkedText("+", "= 2000 $/MWh")]
    assert [mark_changed_words(lines) for lines in (unlike, block)] == [
        [[line] for line in lines] for lines in (unlike, block)
    ]
