"""Join every `custom_components` folder. The wheel installs this as that package's `__init__`.

Home Assistant has the configuration folder on `sys.path` only while it imports this package. A
namespace package would search again afterwards, find the installed folder alone, and so hide the
user's other custom integrations. This list is made once, with the configuration's folder first.
"""

from pathlib import Path
import sys

__path__ = [str(folder) for entry in sys.path if (folder := Path(entry, __name__)).is_dir()]
