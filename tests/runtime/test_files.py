import pytest

TEXT = '[\n "é😀"]'


@pytest.fixture
def saved(tmp_path):
    def save(data):
        path = tmp_path / "input"
        path.write_bytes(data)
        return path

    return save


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
)
@pytest.mark.parametrize("named", [None, "latin-1"])
def test_a_byte_order_mark_decides(json_parser, saved, encoding, named):
    path = saved(("\ufeff" + TEXT).encode(encoding))
    tree = json_parser.parse_file(path, encoding=named)
    assert (tree.text, tree.start) == (TEXT, 0)


def test_the_encoding_is_utf8_unless_named(json_parser, saved):
    assert json_parser.parse_file(str(saved(TEXT.encode()))).text == TEXT
    assert json_parser.parse_file(saved(b'"\xe9"'), encoding="cp1252").text == '"é"'


def test_a_bad_byte_has_a_place_and_a_way_out(json_parser, saved):
    path = saved('[\n "é", "caf'.encode() + b'\xe9"]')
    with pytest.raises(json_parser.ParseError) as caught:
        json_parser.parse_file(path)
    assert str(caught.value).split("\n") == [
        f"{path}:2:11: byte 0xE9 is not valid UTF-8; "
        "save the file as UTF-8, or name its encoding",
        ' "é", "caf\ufffd"]',
        "          ^",
    ]


def test_a_marked_file_that_is_cut_short(json_parser, saved):
    with pytest.raises(json_parser.ParseError, match="1:3: .* not valid UTF-16"):
        json_parser.parse_file(saved("[1]".encode("utf-16")[:-1]))


def test_line_ends_are_translated_unless_the_grammar_has_them(parser_for, saved):
    path = saved(b"a\r\na\ra\n")
    assert parser_for('start: ("a" "\\n")*').parse_file(path).text == "a\na\na\n"
    keeping = parser_for('start: ("a" | "\\r" | "\\n")*')
    assert keeping.parse_file(path).text == "a\r\na\ra\n"


def test_a_missing_file_is_no_parse_error(json_parser, tmp_path):
    with pytest.raises(FileNotFoundError):
        json_parser.parse_file(tmp_path / "absent")
