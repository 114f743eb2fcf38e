import io
import os
import subprocess

import pytest
from PIL import Image

WIDTH, HEIGHT = 1280, 720


class Camera:
    """Chromium's fake camera plays this file, over and over, from when a page opens it."""

    def __init__(self, path):
        self.path = path
        self.flags = (
            "--use-fake-device-for-media-stream",
            "--use-fake-ui-for-media-stream",
            f"--use-file-for-fake-video-capture={path}",
        )
        self.films()

    def films(self, *screenshots):
        """Show the camera these pictures, each a little askew and with less contrast."""
        with self.path.open("wb") as out:
            out.write(f"YUV4MPEG2 W{WIDTH} H{HEIGHT} F4:1 Ip A1:1 C420jpeg\n".encode())
            for data in screenshots or [None]:
                frame = Image.new("L", (WIDTH, HEIGHT), 200)
                if data:
                    code = Image.open(io.BytesIO(data)).convert("L").resize((560, 560))
                    dim = code.point(lambda light: 40 + light * 0.63)
                    frame.paste(dim.rotate(4, Image.BILINEAR, True, fillcolor=200), (340, 60))
                out.write(b"FRAME\n" + frame.tobytes() + b"\x80" * (WIDTH * HEIGHT // 2))


@pytest.fixture
def camera(tmp_path):
    return Camera(tmp_path / "camera.y4m")


@pytest.fixture
def secure(server):
    made = server.camp()
    server.start_with_https()
    return made


@pytest.fixture
def trusting(server, new_phone, tmp_path):
    """Makes phones that trust the server's certificate authority, fetched from its second port."""

    def make(**options):
        store, file = tmp_path / "home/.pki/nssdb", tmp_path / "fetched.crt"
        if not store.exists():
            store.mkdir(parents=True)
            file.write_bytes(server.trust.get("/ca.crt").data)
            certutil = ["certutil", "-d", f"sql:{store}"]
            subprocess.run([*certutil, "-N", "--empty-password"], check=True)
            subprocess.run([*certutil, "-A", "-n", "camp", "-t", "C,,", "-i", file], check=True)
        home = os.environ | {"HOME": str(tmp_path / "home")}
        return new_phone(on_disk=True, env=home, device_scale_factor=2, **options)

    return make
