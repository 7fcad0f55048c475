from support import EXAMPLES, cli


def test_internal_elements_are_exported_only_when_asked_for(examples_folder):
    public = cli("export", "-c", examples_folder).stdout
    assert "建国大业" in public and "KF-0001" not in public
    exported = cli("export", "-c", examples_folder, "--internal").stdout
    assert "KF-0001" in exported and str(EXAMPLES) not in exported
