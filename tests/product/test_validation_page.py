"""The cache from which perf/validation.py remakes its page."""

import importlib
import json

from support import ROOT

CASE = """# A comment.
mesh: {rectangle: {x: [0, 4], y: [0, 1], cells: [4, 1]}}
initial: {depth: 1}
time: {end: 0.5, step: 0.0625}
expect:
  checks: [{measure: steps, paper: huang, as_printed: [time.step=0.03125]}]
"""


def test_a_case_is_rerun_only_if_it_is_named_or_has_changed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "perf")
    cache = importlib.import_module("validation_cache")
    monkeypatch.setattr(cache, "ROOT", tmp_path)
    case, kept = tmp_path / "case.yaml", tmp_path / "cache/case.json"

    def ran(text, rerun=False):
        case.write_text(text)
        report = cache.report_of(case, tmp_path / "cache", rerun)
        assert report["checks"][0]["as_printed"]["value"] == 16
        kept.write_text(json.dumps(report | {"seen": True}))
        return "seen" not in report

    assert ran(CASE)
    assert not ran(CASE)
    assert not ran(CASE.replace("A comment", "Another"))
    assert ran(CASE, rerun=True)
    assert ran(CASE.replace("depth: 1", "depth: 2"))
