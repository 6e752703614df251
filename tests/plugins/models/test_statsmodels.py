"""arima and ets keep statsmodels' warnings to themselves, and leave the user's alone."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.stattools import kpss

from greychain_plugins.models.classical.arima import _kpss
from plugins.family_data import CHINA, PANEL, model

CHAINS = {ARIMA: {"name": "arima", "max_p": 1, "max_q": 0}, ETSModel: {"name": "ets", "trend": "none"}}


@pytest.mark.parametrize("peer", CHAINS)
def test_another_threads_warning_is_heard_during_a_fit(peer, monkeypatch):
    fit = peer.fit

    def noisy(self, **keys):
        warnings.warn("statsmodels' own", stacklevel=1)
        with ThreadPoolExecutor(1) as other:
            other.submit(warnings.warn, "the user's").result()
        return fit(self, **keys)

    monkeypatch.setattr(peer, "fit", noisy)
    with pytest.warns(UserWarning) as heard:
        model(**CHAINS[peer]).fit(CHINA)
    assert {str(warning.message) for warning in heard} == {"the user's"}


def test_fits_in_threads_leave_the_filters_as_they_were():
    chains = [model(**options) for options in CHAINS.values()] * 4
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(lambda chain: all(chain.fit(PANEL).details), chains))
    assert warnings.filters == before


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("length", "lags"), [(8, 0), (20, 1), (150, 4)])
def test_the_kpss_statistic_is_statsmodels(length, lags):
    x = np.random.default_rng(length).normal(size=length).cumsum()
    peer = kpss(x, nlags=lags)
    assert _kpss(x - x.mean()) == pytest.approx(peer[0] if isinstance(peer, tuple) else peer.statistic, rel=1e-12)
