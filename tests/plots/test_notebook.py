import base64
import io
import re

import numpy as np
from PIL import Image

import hadqubo
from hadqubo import modeling


def pictures(html):
    return [Image.open(io.BytesIO(base64.b64decode(each))) for each in re.findall(r'base64,([^"]*)', html)]


def test_a_result_shows_its_facts_and_its_picture():
    result = hadqubo.solve(28, sampler="tabu", seed=1)
    html = result._repr_html_()
    assert "found, and checked exactly" in html and "seed 1" in html
    (plain,) = pictures(html)
    (traced,) = pictures(hadqubo.solve(28, sampler="tabu", seed=1, trace=True)._repr_html_())
    assert traced.width > 2 * plain.width


def test_a_huge_product_is_not_formed_to_be_shown():
    result = hadqubo.build(18944)
    assert "Kronecker product" in result._repr_html_() and not pictures(result._repr_html_())
    assert "matrices" not in vars(result)


def test_a_users_name_stays_text():
    a, b = modeling.sequences(A=2, B=2)
    first, second = modeling.circulant(a), modeling.circulant(b)
    problem = modeling.problem("<b>mine", np.block([[first, second], [-second.T, first.T]]))
    assert "&lt;b&gt;mine" in hadqubo.solve(problem, sampler="tabu")._repr_html_()
