import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.quantities import format_frequency, parse_quantity
from beamstudio.model.settings import describe


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *(
            (text, "Hz", 2.4e9)
            for text in (
                "2.4 GHz",
                "2,4GHz",
                "2400M",
                "2400 mhz",
                "2 400 MHz",
                "2\u202f400\u00a0MHz",
                "2'400 MHz",
                "2,400,000 kHz",
                "2,400.0 MHz",
                "2.4e9",
                "２.４ＧＨｚ",
            )
        ),
        ("4.1 GHz", "Hz", 4100e6),
        ("0.5λ", "m", 0.1),
        ("λ/2", "m", 0.1),
        ("1/4 lambda", "m", 0.05),
        ("3λ/4", "λ", 0.75),
        ("1 m", "λ", 5),
        ("12 inches", "m", 0.3048),
        ("250 µm", "m", 0.00025),
        ("0,125", "m", 0.125),
        ("-30 dB", "dB", -30),
        ("− 30dB", "dB", -30),
        ("30º", "deg", 30),
        ("1 rad", "deg", math.degrees(1)),
        ("50 Ω", "ohm", 50),
        ("5 %", "", 0.05),
    ],
)
def test_reads_values_as_people_type_them(text, unit, value):
    assert parse_quantity(text, unit, wavelength_m=0.2) == value


@pytest.mark.parametrize(
    "text", ["", "-", "GHz", "nan", "inf", "1e999", "2,400", "1.2.3", "1 2", "3 dB", "1/0", "1½"]
)
def test_refuses_what_is_doubtful(text):
    with pytest.raises(InputError):
        parse_quantity(text, "Hz")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_comes_back_exactly(value):
    assert parse_quantity(repr(value), "m") == value


@given(st.floats(1, 1e14))
def test_shown_frequencies_read_back(hertz):
    assert parse_quantity(format_frequency(hertz), "Hz") == pytest.approx(hertz, rel=1e-5)


@settings(max_examples=300)
@given(st.text("0123456789.,e+-/ λGHz%'٣²", max_size=12))
def test_any_text_gives_a_finite_number_or_a_message(text):
    with suppress(InputError):
        assert math.isfinite(parse_quantity(text, "m", 0.2))


@pytest.mark.parametrize("typed", ["24 dBm", "-3.5 dBm", "500 mW", "100 mW", "1 W", "1000 W"])
def test_a_power_is_shown_with_its_unit(typed):
    power = describe(Design)["port_power_w"]
    assert power.show(power.read(typed)) == typed
