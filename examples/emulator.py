#!/usr/bin/env python3
"""The smallest emulator: it follows one DSO's setpoints and reports each as met.

    flexsim run scenarios/demo.yaml --mqtt embedded --lockstep --lockstep-dso town
    python3 examples/emulator.py town [--host HOST] [--port PORT]

Needs paho-mqtt 1.6 or 2.x. Put your own plant into measure().
"""
import os
import sys

# operator.py beside this file has the name of a standard module, so this folder must not be searched for imports.
sys.path = [folder for folder in sys.path if os.path.realpath(folder) != os.path.dirname(os.path.realpath(__file__))]

import argparse
import json

import paho.mqtt.client as mqtt


def measure(setpoint):
    """Apply the setpoint, let the plant settle, and return the MW, Mvar and pu at its PCC."""
    return setpoint["p_mw"], setpoint["q_mvar"], setpoint["v_pu"]


parser = argparse.ArgumentParser(description="Answer one DSO's setpoints with measurements.")
parser.add_argument("dso", help="the DSO's name as it stands in the topics")
parser.add_argument("--host", default="127.0.0.1")
parser.add_argument("--port", type=int, default=1883)
parser.add_argument("--prefix", default="flexsim")
args = parser.parse_args()

live_runs = set()
answered_runs = set()


def on_connect(client, _data, _flags, reason, _properties=None):
    if reason != 0:
        raise SystemExit(f"The broker refused the connection: {reason}")
    # The status first, so that a retained setpoint arrives after it.
    client.subscribe([(f"{args.prefix}/+/status", 1), (f"{args.prefix}/+/{args.dso}/setpoint", 1)])
    print("connected", flush=True)


def on_message(client, _data, message):
    if not message.payload:  # a new run has cleared what an old one left
        return
    body = json.loads(message.payload)
    run = body["run"]
    if message.topic.endswith("/status"):
        (live_runs.add if body["state"] == "running" else live_runs.discard)(run)
        if body["state"] == "finished" and run in answered_runs:
            client.disconnect()
    elif run in live_runs:
        # A period may come twice. Answer it again: the first answer may have been lost.
        p, q, v = measure(body)
        answer = {"run": run, "period": body["period"], "p_mw": p, "q_mvar": q, "v_pu": v}
        client.publish(message.topic.rpartition("/")[0] + "/measurement", json.dumps(answer), qos=1)
        answered_runs.add(run)
        print(f"period {body['period']}: {p:.4f} MW, {q:.4f} Mvar, {v:.4f} pu", flush=True)


client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2) if hasattr(mqtt, "CallbackAPIVersion") else mqtt.Client()
if "FLEXSIM_MQTT_USER" in os.environ:
    client.username_pw_set(os.environ["FLEXSIM_MQTT_USER"], os.environ.get("FLEXSIM_MQTT_PASSWORD"))
client.on_connect, client.on_message = on_connect, on_message
client.reconnect_delay_set(min_delay=1, max_delay=2)
client.connect_async(args.host, args.port)
client.loop_forever(retry_first_connection=True)
