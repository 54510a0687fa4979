"""A real Mosquitto on a free port, with a login and perhaps TLS."""

import getpass
import json
import os
import queue
import shutil
import subprocess

import paho.mqtt.client as paho
import pytest
import trustme

from gridbill.kafka.broker import free_port, listens
from tests.support.cluster import wait_for

USER, PASSWORD = "gridbill", "a password"


class Mosquitto:
    """`port` is gridbill's, and needs the login. Devices have an open one of their own."""

    def __init__(self, folder, *, tls=False):
        self._program = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        if self._program is None:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Mosquitto is not installed")
        self.folder, self.port, self._device_port = folder, free_port(), free_port()
        self.ca_file, self._process, self._device, self.heard = folder / "ca.pem", None, None, queue.Queue()
        subprocess.run(["mosquitto_passwd", "-b", "-c", folder / "passwords", USER, PASSWORD], check=True)
        lines = [f"user {getpass.getuser()}", "log_type all", "per_listener_settings true"]
        lines += [f"listener {self.port} 127.0.0.1", f"password_file {folder / 'passwords'}"]
        if tls:
            authority = trustme.CA()
            authority.cert_pem.write_to_path(self.ca_file)
            authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(folder / "server.pem")
            lines += [f"certfile {folder / 'server.pem'}", f"keyfile {folder / 'server.pem'}"]
        lines += [f"listener {self._device_port} 127.0.0.1", "allow_anonymous true"]
        (folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")
        self.start()

    @property
    def log(self):
        return (self.folder / "mosquitto.log").read_text()

    def settings(self, **more):
        return {"port": self.port, "username": USER, "password": PASSWORD, **more}

    def start(self):
        with (self.folder / "mosquitto.log").open("w") as log:
            command = [self._program, "-c", self.folder / "mosquitto.conf"]
            self._process = subprocess.Popen(command, stdout=log, stderr=log)
        wait_for(lambda: listens(self._device_port), "Mosquitto")
        self._device = paho.Client(paho.CallbackAPIVersion.VERSION2, "device")
        self._device.on_message = lambda _, __, message: self.heard.put((message.topic, json.loads(message.payload)))
        self._device.connect("127.0.0.1", self._device_port)
        self._device.subscribe("forecasts/#", qos=1)
        self._device.loop_start()

    def publish(self, topic, messages):
        for sent in [self._device.publish(topic, json.dumps(each), qos=1) for each in messages]:
            sent.wait_for_publish(30)

    def close(self):
        self._device.disconnect()
        self._device.loop_stop()
        self._process.kill()
        self._process.wait()
