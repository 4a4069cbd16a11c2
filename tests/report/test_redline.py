from rdpa.report.redline import Piece, merged


def test_a_like_line_is_marked_word_by_word():
    lines = [Piece("-", "when: eea_level >= 1"), Piece("+", "when: eea_level >= 2")]
    assert merged(lines) == [[(" ", "when: eea_level >= "), ("-", "1"), ("+", "2")]]


def test_unlike_lines_and_whole_blocks_stay_apart():
    unlike = [Piece("-", "= voll"), Piece("+", "= peak(service.demand_curve)")]
    block = [Piece("-", "= voll"), Piece("-", "unit: $/MWh"), Piece("+", "= 2000 $/MWh")]
    assert [merged(lines) for lines in (unlike, block)] == [
        [[line] for line in lines] for lines in (unlike, block)
    ]
