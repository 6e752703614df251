import re

from greychain.app.routes import STATIC

ENTRY = re.compile(r'^  "?([\w-]+)"?: \["(.*)", "(.*)"\],$', re.MULTILINE)


def test_each_word_of_the_page_has_both_languages_with_the_same_fields():
    words = {key: wordings for key, *wordings in ENTRY.findall(STATIC["words.js"].read_text("utf-8"))}
    scripts = "".join(file.read_text("utf-8") for name, file in STATIC.items() if name.endswith(".js"))
    assert set() < set(re.findall(r'\bt\("(\w+)"', scripts)) <= words.keys()
    assert [key for key, (_, chinese) in words.items() if not re.search("[一-鿿]", chinese)] == ["other_language"]
    for english, chinese in words.values():
        assert set(re.findall(r"{\w+}", english)) == set(re.findall(r"{\w+}", chinese))
