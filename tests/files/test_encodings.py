import pytest

from equipot.files.text import read_text, read_toml


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Cañón, Größe, 5 €", "cp1252"),
        ("Сопротивление грунта на площадке подстанции", "cp1251"),
        ("a (m),rho (Ω·m)", "cp1253"),
        ("a (m),R (Ω)", "cp1253"),
        ("a (m),rho (Ω·m)", "gbk"),
        ("a (m),rho [Ωm]", "cp932"),
        ("a (m),rho (Ω·m)", "cp949"),
        ("a (m),rho (Ω·m)", "utf-8"),
        ("a (m),rho (Ω·m)", "utf-16-le"),
    ],
)
def test_a_file_with_no_mark_is_decoded(tmp_path, text, encoding):
    (tmp_path / "text").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "text") == text


@pytest.mark.parametrize(("line", "warns"), [('name = "Cañón"', True), ("a = 1 # Cañón", False)])
def test_a_guess_is_reported_when_a_value_depends_on_it(tmp_path, caplog, line, warns):
    (tmp_path / "case.toml").write_bytes(line.encode("cp1252"))
    read_toml(tmp_path / "case.toml")
    assert ("code page was guessed" in caplog.text) == warns
