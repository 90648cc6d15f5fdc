"""Other libraries' arrays as NumPy's or SciPy's. None of those libraries is ever imported."""

import sys
from typing import Any

import numpy as np

_DLPACK_HOST_DEVICES = (1, 3)  # kDLCPU, and kDLCUDAHost for pinned memory


def is_instance(value: object, module: str, name: str) -> bool:
    """Nobody holds one before its module has the class, which another thread may be importing."""
    kind = getattr(sys.modules.get(module), "__dict__", {}).get(name)
    return isinstance(kind, type) and isinstance(value, kind)


def is_dask(value: object) -> bool:
    return is_instance(value, "dask.array", "Array")


def unwrap(cost: Any) -> Any:  # noqa: ANN401
    """A tensor, or a DLPack, pydata sparse or Dask array, in place if it can be. Others pass."""
    if isinstance(cost, np.ndarray | list):
        return cost
    if is_dask(cost) and cost.ndim == 2:
        return unwrap(cost.compute())  # its own __array__ would drop a mask
    if is_instance(cost, "torch", "Tensor"):
        return _from_tensor(cost)
    if is_instance(cost, "sparse", "SparseArray"):
        return _from_pydata(cost)
    if hasattr(type(cost), "__dlpack__") and not hasattr(type(cost), "__array__"):
        if cost.__dlpack_device__()[0] not in _DLPACK_HOST_DEVICES:
            raise TypeError("the array is not in the CPU's memory; copy it there first")
        return np.from_dlpack(cost)
    return cost


def _from_tensor(tensor: Any) -> Any:  # noqa: ANN401
    if tensor.device.type != "cpu":
        raise TypeError(f"the tensor is on the device {tensor.device}; pass tensor.cpu()")
    tensor = tensor.detach()
    if str(tensor.layout) == "torch.strided":
        # NumPy has no bfloat16 or float8, and float32 holds them exactly.
        narrow = tensor.is_floating_point() and tensor.element_size() < 4
        return (tensor.float() if narrow else tensor).numpy(force=True)
    if tensor.ndim != 2:
        raise ValueError(f"a sparse tensor must be 2-D, got {tensor.ndim}-D; pass a list of them")
    from scipy import sparse

    layout, shape = str(tensor.layout).removeprefix("torch.sparse_"), tuple(tensor.shape)
    if layout == "csr":
        arrays = tensor.values(), tensor.col_indices(), tensor.crow_indices()
        return sparse.csr_array(tuple(map(_from_tensor, arrays)), shape=shape)
    if layout == "csc":
        arrays = tensor.values(), tensor.row_indices(), tensor.ccol_indices()
        return sparse.csc_array(tuple(map(_from_tensor, arrays)), shape=shape)
    if layout == "coo" and tensor.dense_dim() == 0:
        tensor = tensor.coalesce()
        costs, (rows, cols) = _from_tensor(tensor.values()), _from_tensor(tensor.indices())
        return sparse.coo_array((costs, (rows, cols)), shape=shape)
    raise TypeError(
        f"a tensor of layout {tensor.layout} cannot be read; pass a CSR, CSC or COO one"
    )


def _from_pydata(array: Any) -> Any:  # noqa: ANN401
    if array.ndim != 2:
        raise ValueError(f"a sparse array must be 2-D, got {array.ndim}-D; pass a list of them")
    if array.fill_value != 0 and not np.isinf(array.fill_value):
        raise ValueError(
            f"the sparse array has the fill value {array.fill_value}, but absent pairs are "
            "forbidden; use 0 or inf, or pass array.todense()"
        )
    from scipy.sparse import coo_array

    entries = array.asformat("coo")
    return coo_array((entries.data, tuple(entries.coords)), shape=entries.shape)
