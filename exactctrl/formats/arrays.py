"""Binary files of arrays: MATLAB's `.mat` and numpy's `.npz`. Nothing is unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from exactctrl.bounds import check_limit
from exactctrl.errors import ExactCtrlError, InputError
from exactctrl.formats.variables import Variables


@contextmanager
def _damage_reported(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except ExactCtrlError:
        raise
    except Exception as error:  # these readers raise errors of many types on a broken file
        raise InputError(f"cannot read this as a {kind} file: {error}") from None


def _plain(name: str, array: Any) -> Any:
    """Text as text, a single number as a number, and logical entries as 0 and 1."""
    if hasattr(array, "toarray"):
        return array.astype(float) if array.dtype.kind == "b" else array
    kind = getattr(getattr(array, "dtype", None), "kind", "O")
    if kind not in "biufcU" or array.ndim > 2:
        raise InputError(f"{name} is not a matrix of numbers; save the model's matrices as plain variables")
    if kind == "U":
        return str(array.item()) if array.size == 1 else array.tolist()
    if kind == "b" and name.lower() != "dt":
        array = array.astype(int)
    return array.flat[0] if array.size == 1 else array


def read_mat(data: bytes) -> Variables:
    """The variables of a `.mat` file, and the fields of its one struct if there is no other variable."""
    import scipy.io

    def variable(name: str, shape: tuple[int, ...]) -> Any:
        check_limit("size", max(shape, default=0) if len(shape) > 1 else 0, f"the size of {name}")
        with _damage_reported(".mat"):
            return scipy.io.loadmat(io.BytesIO(data), variable_names=[name])[name]

    def read(name: str, shape: tuple[int, ...], kind: str) -> Any:
        array = variable(name, shape)
        return _plain(name, array.astype(bool) if kind == "logical" else array)

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("a version 7.3 .mat file is not read; in MATLAB, save it again with the option -v7")
    with _damage_reported(".mat"):
        listed = scipy.io.whosmat(io.BytesIO(data))
    if [entry[1:] for entry in listed] == [((1, 1), "struct")]:
        record = variable(*listed[0][:2])[0, 0]
        fields = getattr(getattr(record, "dtype", None), "names", None) or ()
        return Variables({name: partial(_plain, name, record[name]) for name in fields})
    return Variables({name: partial(read, name, shape, kind) for name, shape, kind in listed})


def read_npz(data: bytes) -> Variables:
    """The arrays of an `.npz` file."""
    from numpy.lib import format as npy

    def read(member: zipfile.ZipInfo) -> Any:
        name = member.filename.removesuffix(".npy")
        check_limit("file_bytes", member.file_size, f"the unpacked size of {name}")
        with _damage_reported(".npz"), archive.open(member) as file:
            header = npy.read_array_header_1_0 if npy.read_magic(file)[0] == 1 else npy.read_array_header_2_0
            shape, _, dtype = header(file)
            if dtype.hasobject:
                raise InputError(f"{name} holds pickled objects, which are never loaded; save plain numbers")
            check_limit("file_bytes", math.prod(shape) * dtype.itemsize, f"the unpacked size of {name}")
            file.seek(0)
            return _plain(name, npy.read_array(file, allow_pickle=False))

    with _damage_reported(".npz"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    return Variables({member.filename.removesuffix(".npy"): partial(read, member) for member in members})
