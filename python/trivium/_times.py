"""Points and lengths of time, between XML Schema's spelling and Python, NumPy and pandas."""

from __future__ import annotations

import datetime
import decimal
import re
import sys
from typing import Any

from .errors import UsageError

_DURATION = re.compile(
    r"(-?)P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?", re.ASCII
)
_SECONDS_BY_UNIT = {
    **{"W": "604800", "D": "86400", "h": "3600", "m": "60", "s": "1", "ms": "1e-3"},
    **{"us": "1e-6", "ns": "1e-9", "ps": "1e-12", "fs": "1e-15", "as": "1e-18"},
}


def is_not_a_time(value: Any) -> bool:
    pandas, numpy = sys.modules.get("pandas"), sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.datetime64 | numpy.timedelta64):
        return bool(numpy.isnat(value))
    return bool(pandas and value is pandas.NaT)


def _day_time_duration(seconds: decimal.Decimal) -> tuple[str, str]:
    minutes, rest = divmod(abs(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    parts = ((hours, "H"), (minutes, "M"), (rest, "S"))
    time = "".join(f"{number.normalize():f}{unit}" for number, unit in parts if number)
    text = (f"{days:f}D" if days else "") + (f"T{time}" if time else "")
    return f"{'-' if seconds < 0 else ''}P{text or 'T0S'}", "dayTimeDuration"


def _numpy_form_of(value: Any, numpy: Any) -> tuple[str, str]:
    unit, step = numpy.datetime_data(value.dtype)
    if isinstance(value, numpy.datetime64):
        kind = {"Y": "gYear", "M": "gYearMonth", "W": "date", "D": "date"}.get(unit, "dateTime")
        shown = numpy.datetime_as_string(value, {"W": "D", "h": "s", "m": "s"}.get(unit, unit))
        return re.sub(r"\.0+$", "", str(shown)), kind
    count = int(value.astype("int64")) * step
    if unit in ("Y", "M"):
        return f"{'-' if count < 0 else ''}P{abs(count)}{unit}", "yearMonthDuration"
    if unit not in _SECONDS_BY_UNIT:
        raise UsageError(f"{value!r} has no unit")
    return _day_time_duration(count * decimal.Decimal(_SECONDS_BY_UNIT[unit]))


def time_form_of(value: Any) -> tuple[str, str] | None:
    """The lexical form and the name of the datatype, if the value is a time of any kind."""
    if is_not_a_time(value):
        raise UsageError("NaT stands for a missing value, and has no form as an RDF term")
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.datetime64 | numpy.timedelta64):
        return _numpy_form_of(value, numpy)
    if isinstance(value, datetime.timedelta):
        seconds = decimal.Decimal(value.days * 86400 + value.seconds)
        # Those of pandas are finer.
        nanoseconds = value.microseconds * 1000 + getattr(value, "nanoseconds", 0)
        return _day_time_duration(seconds + decimal.Decimal(nanoseconds).scaleb(-9))
    if isinstance(value, datetime.datetime):
        return value.isoformat(), "dateTime"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat(), "date" if isinstance(value, datetime.date) else "time"
    return None


def timedelta_of(text: str) -> datetime.timedelta:
    parts = _DURATION.fullmatch(text)
    if not parts:
        raise ValueError(f"{text!r} is not a duration in days and times")
    days, hours, minutes = (int(each or 0) for each in parts.groups()[1:4])
    microseconds = round(decimal.Decimal(parts[5] or 0).scaleb(6))
    length = datetime.timedelta(days, hours=hours, minutes=minutes, microseconds=microseconds)
    return -length if parts[1] else length
