import numpy as np
import pytest
import torch
from captum.attr import LayerGradCam
from scipy import stats

from actiscreen.features.spectral import MEASURES, spectral_measures
from actiscreen_training.evaluation.metrics import auc
from actiscreen_training.explain.group_tests import group_tests
from actiscreen_training.explain.maps import window_maps
from actiscreen_training.explain.mixture import Gaussian, fit_mixture
from actiscreen_training.networks.architectures import ARCHITECTURES
from actiscreen_training.networks.fitting import fit_network, predict
from actiscreen_training.networks.loading import load_task
from actiscreen_training.networks.pairs import typical_spectrum
from actiscreen_training.recipe import Recipe, Settings
from tests.support.noise import ignore
from tests.support.planted import planted_band, write_planted_cohort


@pytest.fixture(scope="module")
def planted(data, tmp_path_factory):
    return load_task(write_planted_cohort(data, tmp_path_factory.mktemp("cohort"), 0.8), Settings(), ignore)[
        0
    ]


@pytest.mark.parametrize(
    ("architecture", "maps"),
    [
        ("compact", ("occlusion", "grad-cam-by-place 2", "grad-cam-by-place 3")),
        ("transformer", ("occlusion", "grad-cam-by-place 1")),
    ],
)
def test_a_rhythm_planted_in_real_days_is_detected_and_located(planted, architecture, maps):
    table, recipe = planted.table, Recipe.of(True, architecture).network
    train, test = table.rows.folds(2, np.random.default_rng(0))[0]
    network = fit_network(
        [table.days[row].images["wake"] for row in train], table.rows.take(train), 2, recipe, 1
    )
    unseen = [table.days[row].images["wake"] for row in test]
    shares = np.array([predict(network, images).argmax(axis=1).mean() for images in unseen])
    assert auc(table.rows.labels[test], shares) >= 0.9
    cases = np.concatenate(
        [images for images, row in zip(unseen, test, strict=True) if table.rows.labels[row]]
    )
    images = cases[np.argsort(-predict(network, cases)[:, 1])[: len(cases) // 2 : 10]]
    typical = typical_spectrum(table.take(train), "wake")
    kinds = {name.split()[0] for name in maps}
    found = window_maps(network, images, np.ones(len(images), int), typical, kinds)
    band = planted_band(table.spec)
    for name in maps:
        profile = found[name].sum(axis=(0, 2))
        assert profile[band].sum() / profile.sum() > 2.5 * band.mean(), name


@pytest.mark.parametrize("architecture", ["compact", "paper"])
def test_grad_cam_equals_captums_at_every_convolution(architecture):
    torch.manual_seed(0)
    network, images = ARCHITECTURES[architecture]((17, 55), 2).eval(), torch.rand(1, 1, 17, 55)
    ours = window_maps(network, images.numpy(), np.ones(1, int), np.zeros(17), ["grad-cam"])
    for number, block in enumerate(network.blocks, 1):
        cam = LayerGradCam(lambda batch: network(batch).diff(dim=1) / 2, block).attribute(
            images, 0, relu_attributions=True
        )
        np.testing.assert_allclose(
            ours[f"grad-cam {number}"], network.to_pixels(cam[:, 0], (17, 55)).detach(), atol=1e-7
        )


def test_the_mixture_fit_recovers_known_gaussians():
    known = [
        (0.5, 0.3, 0.4, 0.06, 0.15, 0.5),
        (0.3, 0.75, 0.7, 0.08, 0.1, -0.3),
        (0.2, 0.6, 0.15, 0.05, 0.08, 0),
    ]
    grid = np.stack(np.meshgrid(np.linspace(0, 1, 129), np.linspace(0, 1, 55), indexing="ij"), axis=-1)
    image = sum(
        weight * stats.multivariate_normal((f, t), [[a * a, r * a * b], [r * a * b, b * b]]).pdf(grid)
        for weight, f, t, a, b, r in known
    )
    noisy = image + np.random.default_rng(0).normal(0, 0.05, image.shape)
    np.testing.assert_allclose(fit_mixture(noisy, 3), known, atol=0.03)


def test_a_gaussians_outline_lies_one_sd_from_its_mean():
    offsets = np.transpose(Gaussian(1, 0.3, 0.4, 0.1, 0.2, -0.6).outline()) - (0.3, 0.4)
    precision = np.linalg.inv([[0.01, -0.012], [-0.012, 0.04]])
    np.testing.assert_allclose((offsets @ precision * offsets).sum(axis=1), 1)


def test_spectral_measures_have_their_closed_forms():
    power, hz = np.array([[1.0, 1], [1, 1], [2, 2], [50, 50]]), np.arange(4.0)
    found = dict(zip(MEASURES, spectral_measures(power * (power < 50), hz), strict=True))
    assert found == pytest.approx(
        {
            "non_dc_power": 0.75,
            "bandwidth": np.std([0, 1, 2, 2]),
            "crest": 1.5,
            "entropy": 1.5,
            "flatness": stats.gmean([1, 1, 2]) / np.mean([1, 1, 2]),
            "flux": 0,
            "renyi": -np.log2(0.375),
            "roll_off": 2,
        }
    )


def test_the_published_flux_is_signed_and_its_bandwidth_has_no_root():
    power, hz = np.array([[4.0, 1, 0.5], [4, 3, 0.5]]), np.array([0, 2.0])
    ours, published = (
        dict(zip(MEASURES, spectral_measures(power, hz, way), strict=True)) for way in (False, True)
    )
    assert (published["flux"], ours["flux"]) == pytest.approx(((-4 - 3) / 2, 0.25 * 2**0.5))
    assert (published["bandwidth"], ours["bandwidth"]) == pytest.approx((2.75 / 3, (2 + 0.75**0.5) / 3))


def test_groups_are_compared_by_a_t_test_if_both_look_normal_and_otherwise_by_the_exact_rank_sum():
    even, skewed = np.linspace(0, 1, 6), np.array([0.3, 0.31, 0.32, 0.33, 0.9, 40])
    samples = {"even": [even, 3 * even + 1], "skewed": [even, skewed]}
    samples["tight"] = [np.linspace(0, 1, 15), np.linspace(0.8, 0.82, 4)]
    found = {test.measure: (test.test, test.p) for test in group_tests({"all": samples}, False)}
    assert found == {
        "even": ("t", pytest.approx(stats.ttest_ind(*samples["even"], equal_var=False).pvalue)),
        "tight": ("t", pytest.approx(stats.ttest_ind(*samples["tight"]).pvalue)),
        "skewed": ("Wilcoxon", pytest.approx(stats.mannwhitneyu(even, skewed, method="exact").pvalue)),
    }


def test_adding_strata_leaves_the_overall_tests_as_they_were():
    rng = np.random.default_rng(0)
    everyone = {f"m{at}": rng.normal([[0], [at / 12]], size=(2, 16)) for at in range(20)}
    halves = {at: {name: both[:, at::2] for name, both in everyone.items()} for at in (0, 1)}
    alone = group_tests({"everyone": everyone}, True)
    assert [test.q for test in alone] == pytest.approx(stats.false_discovery_control([t.p for t in alone]))
    together = group_tests({"everyone": everyone, **halves}, True)
    assert [test for test in together if test.stratum == "everyone"] == alone


def test_noise_gives_findings_only_without_control_and_a_rich_stratum_lends_it_none():
    rng = np.random.default_rng(0)
    rich = {f"m{at}": rng.normal([[0], [5]], size=(2, 12)) for at in range(30)}
    chances = []
    for _ in range(30):
        noise = {f"m{at}": rng.exponential(size=(2, 12)) for at in range(30)}
        tests = group_tests({"everyone": {}, "rich": rich, "noise": noise}, True)
        assert all(test.found for test in tests if test.stratum == "rich")
        pooled = stats.false_discovery_control([test.p for test in tests])
        assert (np.array([test.q for test in tests]) >= pooled * (1 - 1e-9)).all()
        best = next(at for at, test in enumerate(tests) if test.stratum == "noise")
        chances.append((tests[best].found, pooled[best] < 0.05, tests[best].p < 0.05))
    ours, pooled, unadjusted = np.mean(chances, axis=0)
    assert ours <= 0.1 < 0.3 < pooled <= unadjusted
