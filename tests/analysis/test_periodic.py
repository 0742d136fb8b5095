import numpy as np
import pytest
import xarray as xr
from scipy.linalg import expm

from aedyn import InputError, load_model, periodic_numbers, reproduction_numbers
from aedyn.analysis.periodic import periodic_q0, seasonal_r0
from aedyn.models.model import parameter_values

WAVE = np.cos(2 * np.pi * np.arange(365) / 365)


def test_the_mean_of_r0_is_not_the_threshold():
    model = load_model("yang2003", incidence="mass-action", mu_2=0, mu_3=0, beta_w=0.05, beta_h=0.02)
    warm = (np.arange(360) >= 100) & (np.arange(360) < 175)
    rates = {
        name: np.where(warm, hot, model.seasons["cool"][name]) for name, hot in model.seasons["hot"].items()
    }
    numbers = periodic_numbers(model, parameters=rates)
    assert (numbers.R0, seasonal_r0(model, rates).daily.mean()) == pytest.approx(
        (1.006245, 1.975683), rel=2e-6
    )


def test_a_constant_year_gives_the_constant_numbers():
    model, celsius = load_model("city", imports=1e-5), np.array([15.0, 20.0, 30.0])
    periodic, constant = (
        periodic_numbers(model, celsius[:, None] + 0 * WAVE),
        reproduction_numbers(model, celsius),
    )
    np.testing.assert_allclose([periodic.Q0, periodic.R0], [constant.Q0, constant.R0], rtol=1e-6)


@pytest.mark.parametrize(("mean", "swing"), [(20, 5), (12, 8), (-5, 25), (33, 9)])
def test_dividing_births_by_q0_leaves_a_year_neutral(mean, swing):
    model, year = load_model("guimaraes2018"), np.eye(4)
    q0 = periodic_q0(model, mean + swing * WAVE)
    daily = parameter_values(model, mean + swing * WAVE)
    for day in range(365):
        p = {name: np.broadcast_to(values, 365)[day] for name, values in daily.items()}
        rates = -np.diag([p[f"sigma_{stage}"] + p[f"mu_{stage}"] for stage in "elp"] + [p["mu_w"]])
        rates += np.diag([p["sigma_e"], p["sigma_l"], p["k"] * p["sigma_p"]], -1)
        rates[0, 3] = p["v"] * p["phi"] / q0
        year = expm(rates) @ year
    assert np.abs(np.linalg.eigvals(year)).max() == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("name", ["city", "yang2007"])
def test_deadly_climates_give_a_number(name):
    means, swings = np.meshgrid([-30, -5, 8, 25, 38, 45], [0, 3, 15])
    q0 = periodic_q0(load_model(name), means[..., None] + swings[..., None] * WAVE)
    assert np.isfinite(q0).all()
    assert (q0[:, 0] == 0).all()
    assert (q0[:2, 3] > 1).all()


def test_frequency_incidence_survives_a_summer_that_all_but_ends_the_mosquitoes():
    model, celsius = load_model("yang2007", incidence="frequency"), 35 + 10 * WAVE
    numbers = periodic_numbers(model, celsius)
    assert numbers.Q0 > 1
    assert 0 < numbers.R0 < 10


def test_a_place_depends_on_neither_its_neighbours_nor_the_threads_nor_the_first_day():
    model = load_model("city")
    celsius = np.linspace(8, 30, 150)[:, None] + 6 * WAVE
    together = periodic_q0(model, celsius, threads=2)
    assert [periodic_q0(model, celsius[place], threads=1) for place in (0, 70, 149)] == pytest.approx(
        together[[0, 70, 149]], rel=1e-12
    )
    assert periodic_q0(model, np.roll(celsius, 200, axis=1)) == pytest.approx(together, rel=1e-6)


def test_labelled_years_keep_their_other_axes():
    celsius = xr.DataArray(np.array([20.0, 25.0]) + WAVE[:, None], {"place": ["a", "b"]}, ("day", "place"))
    q0 = periodic_q0(load_model("city"), celsius, {"v": xr.DataArray([0.5, 1.0], dims="v")})
    assert (q0.isel(v=1) / q0.isel(v=0)).sel(place=["a", "b"]).to_numpy() == pytest.approx([2, 2])


def test_a_short_period_converges():
    model = load_model("life-cycle")
    assert periodic_q0(model, parameters={"phi": [0.0, 2.0]}) == pytest.approx(3.206896, rel=1e-3)


def test_bad_years_are_named():
    with pytest.raises(InputError, match="for each day"):
        periodic_q0(load_model("city"), 25)
    with pytest.raises(InputError, match="per day"):
        periodic_q0(load_model("city"), 25 + WAVE, {"mu_e": 1e9})
    with pytest.raises(InputError, match="missing"):
        periodic_q0(load_model("city"), [25, np.nan])


def test_twelve_values_are_said_to_be_taken_as_days():
    notes = periodic_numbers(load_model("guimaraes2018"), [25] * 12).notes
    assert "year_of_few_days" in {note.code for note in notes}
