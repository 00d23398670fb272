import runpy
from pathlib import Path

from fcp_orpar.engine.database.meta import META

ROOT = Path(__file__).parent.parent


def test_the_list_of_predicates_is_current():
    page = runpy.run_path(str(ROOT / "scripts/list_predicates.py"))["page"]()
    listed = (ROOT / "docs/predicates.md").read_text(encoding="utf-8")
    assert listed == page, "run: python scripts/list_predicates.py > docs/predicates.md"


def test_every_predicate_with_goal_arguments_exists(engine):
    assert META.keys() - engine.database.library.keys() <= {("&", 2)}
