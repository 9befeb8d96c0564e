def test_a_finished_run_gives_its_plots_as_pdf_and_an_overwrite_takes_them_away(cli, tmp_path):
    run = ("compare", "p1", "-a", "fleeing", "--episodes", 2, "--workers", 1, "--out", "run")
    copy = tmp_path / "run/summary.pdf"
    assert (cli(*run).status, copy.exists()) == (0, False)
    assert cli(*run, "--resume", "--plots", "pdf").status == 0
    assert copy.read_bytes().startswith(b"%PDF")
    assert (cli(*run, "--overwrite").status, copy.exists()) == (0, False)


def test_an_unknown_format_is_refused_before_any_work(cli, tmp_path):
    outcome = cli("evolve", "tunnel", "--out", "run", "--plots", "eps")
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert "unknown plot format 'eps'" in outcome.err
