"""Builds the command into the wheel. It needs Go, and no C compiler."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from hatchling.builders.config import BuilderConfig
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROCESSORS = {"x86_64": "amd64", "amd64": "amd64", "aarch64": "arm64", "arm64": "arm64"}
# The oldest systems on which Go's programs run.
TAGS = {
    ("linux", "amd64"): "manylinux_2_17_x86_64",
    ("linux", "arm64"): "manylinux_2_17_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}


class CommandHook(BuildHookInterface[BuilderConfig]):
    def initialize(self, version: str, build_data: dict[str, str | bool | dict[str, str]]) -> None:
        system, processor = platform.system().lower(), PROCESSORS.get(platform.machine().lower(), "")
        if (system, processor) not in TAGS:
            sys.exit(f"neurofit has no wheel for {platform.system()} on {platform.machine()}")
        if shutil.which("go") is None:
            sys.exit(
                "building neurofit needs Go 1.26 or later; see https://go.dev/doc/install, or install a wheel"
            )
        self.folder = tempfile.mkdtemp(prefix="neurofit-wheel-")
        program = Path(self.folder, "neurofit.exe" if system == "windows" else "neurofit")
        # A user's own Go settings must not change the build, but proxies and caches still hold.
        fixed = {
            "GOOS": system,
            "GOARCH": processor,
            "CGO_ENABLED": "0",
            "GOWORK": "off",
            "GOAMD64": "v1",
            "GOFLAGS": "-mod=readonly",
        }
        linking = f"-ldflags=-s -w -X main.revision={self.revision()}"
        build = ["go", "build", "-buildvcs=false", "-trimpath", linking, "-o", str(program), "./cmd/neurofit"]
        subprocess.run(build, cwd=self.root, env=os.environ | fixed, check=True)
        build_data["force_include"] = {str(program): f"neurofit/bin/{program.name}"}
        build_data["tag"], build_data["pure_python"] = "py3-none-" + TAGS[system, processor], False
        if version == "editable":
            (Path(self.root) / "python/neurofit/bin").mkdir(exist_ok=True)
            shutil.copy(program, Path(self.root) / "python/neurofit/bin")
            build_data["force_include"] = {}

    def revision(self) -> str:
        if shutil.which("sh") is None:
            return "unknown"
        return subprocess.run(
            ["sh", "tools/revision.sh"], cwd=self.root, capture_output=True, text=True
        ).stdout.strip()

    def finalize(
        self, version: str, build_data: dict[str, str | bool | dict[str, str]], artifact_path: str
    ) -> None:
        shutil.rmtree(self.folder)
