"""Lets the set-up of several tests share one run of an analysis."""

import sys
from contextlib import contextmanager
from copy import deepcopy
from functools import wraps
from unittest.mock import patch

_RESULTS = {}


@contextmanager
def shared(analysis):
    """Inside, an analysis that is looked up by name runs once for each model and its options.

    Each caller gets a copy of its own. Keep what the test is about outside.
    """

    @wraps(analysis)
    def once(*arguments, **options):
        key = analysis, repr((arguments, options | {"progress": None}))
        if key not in _RESULTS:
            _RESULTS[key] = analysis(*arguments, **options)
        return deepcopy(_RESULTS[key])

    with patch.object(sys.modules[analysis.__module__], analysis.__name__, once):
        yield
