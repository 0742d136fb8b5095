"""Values over samples, as tidy tables of means and intervals."""

import warnings

import pandas as pd
import xarray as xr

from aedyn.climate.seasons import SAMPLE

QUANTILES = {"lower": 0.025, "upper": 0.975}


def summarised(values: xr.DataArray, name: str = "mean") -> xr.Dataset:
    """The mean over the samples that have a value, and with several samples the range of 95% of them."""
    summary = xr.Dataset({name: values.mean(SAMPLE)})
    if values.sizes[SAMPLE] == 1:
        return summary
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "All-NaN slice")
        # Skipping NaN takes a hundred times as long.
        bounds = values.quantile(list(QUANTILES.values()), SAMPLE, skipna=bool(values.isnull().any()))
    return summary.assign({key: bounds.sel(quantile=level, drop=True) for key, level in QUANTILES.items()})


def tidy(values: xr.Dataset, *order: str) -> pd.DataFrame:
    """A row for each combination of labels, with the dimensions in this order."""
    return values.to_dataframe(dim_order=order).reset_index()
