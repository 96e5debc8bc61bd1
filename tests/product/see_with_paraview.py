"""Prints as JSON what a reader of ParaView's makes of a file: READER FILE.

It runs under the system's Python, which has ParaView.
"""

import json
import sys

from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

kind, file = sys.argv[1:]
reader = getattr(simple, kind)(**{"FileNames" if kind == "XDMFReader" else "FileName": [file]})
centres = simple.CellCenters(Input=reader)
seen = {"times": list(reader.TimestepValues), "frames": []}
for time in seen["times"]:
    centres.UpdatePipeline(time)
    data = servermanager.Fetch(centres)
    while data.IsA("vtkMultiBlockDataSet"):
        data = data.GetBlock(0)
    arrays = data.GetPointData()
    frame = {
        arrays.GetArrayName(number): vtk_to_numpy(arrays.GetArray(number)).tolist()
        for number in range(arrays.GetNumberOfArrays())
    }
    seen["frames"].append(frame | {"centres": vtk_to_numpy(data.GetPoints().GetData()).tolist()})
print(json.dumps(seen))
