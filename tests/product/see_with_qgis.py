"""Prints as JSON what QGIS makes of a file as a mesh layer, at the points on standard input.

It runs under the system's Python, which has QGIS.
"""

import json
import os
import sys

from qgis.core import (
    QgsApplication,
    QgsMeshDatasetIndex,
    QgsMeshLayer,
    QgsPointXY,
)

os.environ["QT_QPA_PLATFORM"] = "offscreen"
application = QgsApplication([], False)
application.initQgis()
points = [QgsPointXY(x, y) for x, y in json.load(sys.stdin)]
layer = QgsMeshLayer(sys.argv[1], "results", "mdal")
layer.updateTriangularMesh()
seen = {"valid": layer.isValid(), "crs": layer.crs().authid(), "groups": {}}
seen["start"] = layer.temporalProperties().referenceTime().toString("yyyy-MM-ddTHH:mm:ss")
for group in layer.datasetGroupsIndexes():
    about = layer.datasetGroupMetadata(QgsMeshDatasetIndex(group, 0))
    frames = []
    for frame in range(layer.datasetCount(QgsMeshDatasetIndex(group, 0))):
        index = QgsMeshDatasetIndex(group, frame)
        values = [layer.datasetValue(index, point) for point in points]
        frames.append(
            {
                "hours": layer.datasetMetadata(index).time(),
                "values": [[v.x(), v.y()] if about.isVector() else v.x() for v in values],
            }
        )
    seen["groups"][about.name()] = frames
print(json.dumps(seen), flush=True)
os._exit(0)  # QGIS may crash when its objects are freed in Python's order.
