import graphlib

import grimp


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for typing count too."""
    graph = grimp.build_graph("relweb", "fleet", "analysis", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert order.index("analysis.engine.lives") < order.index("analysis.engine.study")
