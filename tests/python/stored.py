"""MATLAB's classes as they are stored, so that tests have files with every detail."""

import io

import mat_runtime
import numpy as np
import pandas as pd
from mat_runtime import CharArray, Object, ObjectArray


def to_bytes(variables, version="7"):
    stream = io.BytesIO()
    mat_runtime.save(stream, variables, version)
    return stream.getvalue()


def exact(value):
    return mat_runtime.load(to_bytes({"v": value}), exact=True)["v"]


def matrix(rows, dtype=float):
    return np.array(rows, dtype, ndmin=2)


def column(items, dtype=float):
    return np.array(items, dtype).reshape(-1, 1)


def cells(items, shape=(-1, 1)):
    return np.fromiter(items, object, len(items)).reshape(shape)


def structs(names, rows):
    array = np.empty((len(rows), 1), [(name, object) for name in names])
    for position, name in enumerate(names):
        array[name] = cells([row[position] for row in rows])
    return array


def chars(*rows, shape=None):
    letters = np.array([list(row) for row in rows], "U1")
    return (letters if shape is None else letters.reshape(shape)).view(CharArray)


def strings(rows):
    return np.array(rows, np.dtypes.StringDType(na_object=None), ndmin=2)


def objects(class_name, items):
    array = cells(items).view(ObjectArray)
    array.class_name = class_name
    return array


def datetime(millis, fmt="", tz=""):
    return Object("datetime", data=np.atleast_2d(millis) + 0.0, fmt=fmt, tz=tz)


def duration(millis, fmt="s"):
    return Object("duration", millis=matrix(millis), fmt=fmt)


def calendar(months, millis=0.0, fmt="qmdt"):
    parts = {"months": matrix(months), "days": 0.0, "millis": millis}
    return Object("calendarDuration", components=parts, fmt=fmt)


def categorical(codes, protected=False):
    names, codes = cells(["low", "high"]), matrix(codes, "u1")
    return Object("categorical", categoryNames=names, codes=codes, isProtected=protected)


def fi(integers, dtype="i2", bits=12.0, **others):
    properties = dict(DataType="Fixed", Scaling="BinaryPoint", Signed=True, WordLength=bits)
    properties |= dict(FixedExponent=-4.0, SlopeAdjustmentFactor=1.0, Bias=0.0) | others
    return Object("embedded.fi", **properties, intarray=matrix(integers, dtype))


def containers_map(keys, values, key_type, value_type):
    parts = dict(keys=cells(keys, (1, len(keys))), values=cells(values, (1, len(keys))))
    parts |= dict(uniformity=value_type != "any", keyType=key_type, valueType=value_type)
    return Object("containers.Map", serialization=parts)


def dictionary(keys, values):
    flags = dict(Version=np.uint64(1), IsKeyCombined=True, IsValueCombined=True)
    return Object("dictionary", data=dict(flags, Key=keys, Value=values))


def table(height, columns, **props):
    made = exact(pd.DataFrame({name: np.zeros(height) for name in columns}, range(height)))
    made.data = cells(list(columns.values()), (1, len(columns)))
    for name, value in props.items():
        made.props[name][0, 0] = value
    return made


def timetable(height, times, columns, **fields):
    frame = pd.DataFrame({name: np.zeros(height) for name in columns})
    made = exact(frame.set_axis(pd.to_timedelta(range(height))))
    fields |= {"rowTimes": times, "data": cells(list(columns.values()), (1, len(columns)))}
    for name, value in fields.items():
        made.any[name][0, 0] = value
    return made


def regular(hertz):
    step = duration(1000 / hertz)
    return dict(origin=duration(0), specifiedAsRate=True, stepSize=step, sampleRate=hertz)


def state_space(a, ts=0.0):
    parts = dict(a=matrix(a), b=column([0, 1]), c=matrix([1, 0]), d=0.0, e=None, Ts=ts)
    data = Object("ltipack.ssdata", **parts)
    return Object("ss", IOSize_=[1.0, 1.0], Data_=data, Notes_=strings("pump"))
