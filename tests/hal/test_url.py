import pytest

from simsoccer.core.errors import InputError
from simsoccer.hal.aibo.ports import AiboOptions
from simsoccer.hal.url import parse_url


def test_case_and_spaces_do_not_matter():
    url = parse_url(" AIBO://127.0.0.1?Transport=TCP&forward=1 ")
    assert (str(url), url.options(AiboOptions)) == ("aibo://127.0.0.1:10020", AiboOptions("tcp", forward=1.0))


@pytest.mark.parametrize(
    ("query", "message"),
    [("forward=160", "at most 2"), ("forward=0,14", "Give a number"), ("quality=9&quality=90", "twice")],
)
def test_a_wrong_option_is_refused(query, message):
    with pytest.raises(InputError, match=message):
        parse_url(f"aibo://127.0.0.1?{query}").options(AiboOptions)
