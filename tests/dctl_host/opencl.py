"""Run an OpenCL program's `render` on a picture. It is a script, so that Oclgrind can wrap it.

opencl.py PROGRAM.cl INPUT.npz OUTPUT.npy BUILD_OPTIONS
"""

import ctypes
import sys
from ctypes import byref, c_char_p, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path

import numpy as np

ALL_DEVICES, COPY_HOST_MEMORY, BUILD_LOG = 0xFFFFFFFF, 1 << 5, 0x1183

# Through the process's own symbols, where a preloaded Oclgrind comes before the system's library.
ctypes.CDLL("libOpenCL.so.1", ctypes.RTLD_GLOBAL)
library = ctypes.CDLL(None)


def call(name, *arguments):
    status = getattr(library, name)(*arguments)
    assert status == 0, f"{name} gave {status}"


def create(name, *arguments):
    function, status = getattr(library, name), c_int()
    function.restype = c_void_p
    handle = function(*arguments, byref(status))
    assert status.value == 0, f"{name} gave {status.value}"
    return c_void_p(handle)


def main(source, given, output, options):
    platform, device = c_void_p(), c_void_p()
    call("clGetPlatformIDs", 1, byref(platform), None)
    call("clGetDeviceIDs", platform, c_uint64(ALL_DEVICES), 1, byref(device), None)
    context = create("clCreateContext", None, 1, byref(device), None, None)
    queue = create("clCreateCommandQueue", context, device, c_uint64(0))
    text = c_char_p(Path(source).read_bytes())
    program = create("clCreateProgramWithSource", context, 1, byref(text), None)
    if library.clBuildProgram(program, 1, byref(device), options.encode(), None, None):
        log = ctypes.create_string_buffer(1 << 20)
        call("clGetProgramBuildInfo", program, device, BUILD_LOG, c_size_t(len(log)), log, None)
        sys.exit(log.value.decode())
    kernel = create("clCreateKernel", program, b"render")

    with np.load(given) as arrays:
        picture, controls = arrays["picture"], arrays["controls"]
    result = np.zeros(picture.shape, np.float32)
    for index, array in enumerate([*np.moveaxis(picture, -1, 0), controls, result]):
        values = np.ascontiguousarray(array, np.float32)
        memory = c_size_t(values.nbytes), values.ctypes
        buffer = create("clCreateBuffer", context, c_uint64(COPY_HOST_MEMORY), *memory)
        call("clSetKernelArg", kernel, index, c_size_t(ctypes.sizeof(buffer)), byref(buffer))
    pixels, group = byref(c_size_t(result.size // 3)), byref(c_size_t(1))
    call("clEnqueueNDRangeKernel", queue, kernel, 1, None, pixels, group, 0, None, None)
    whole = c_size_t(0), c_size_t(result.nbytes), result.ctypes
    call("clEnqueueReadBuffer", queue, buffer, 1, *whole, 0, None, None)
    np.save(output, result)


if __name__ == "__main__":
    main(*sys.argv[1:])
