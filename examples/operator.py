#!/usr/bin/env python3
"""The smallest external DSO: a load of 1 MW and an engine of 3 MW that it offers to the TSO.

    flexsim run scenarios/external.yaml --mqtt embedded
    python3 examples/operator.py lab [--host HOST] [--port PORT]

Needs paho-mqtt 1.6 or 2.x. Put your own grid into make_offer() and deliver().
"""
import os
import sys

# This file has the name of a standard module, so its folder must not be searched for imports.
sys.path = [folder for folder in sys.path if os.path.realpath(folder) != os.path.dirname(os.path.realpath(__file__))]

import argparse
import json

import paho.mqtt.client as mqtt

LOAD_MW, ENGINE_MW, REACTIVE_MVAR = 1.0, 3.0, 1.0
A, B = 5.0, 20.0  # the engine costs A·p² + B·p per hour


def make_offer(_request):
    """What the PCC can do, as MW, Mvar and pu, and its cost per hour. Polynomials are in z = (x − center) / scale."""
    return {
        "box": {"min": [-LOAD_MW, -REACTIVE_MVAR, 0.95], "max": [ENGINE_MW - LOAD_MW, REACTIVE_MVAR, 1.05]},
        "center": [-LOAD_MW, 0, 1],  # so z_p is the engine's output
        "scale": [1, 1, 1],
        "region": {"terms": []},  # the whole box
        "cost": {"terms": [[2, 0, 0, A], [1, 0, 0, B]]},  # [i, j, k, a] is a·z_p^i·z_q^j·z_v^k
    }


def deliver(setpoint):
    """Follow the setpoint, and say what the PCC then exchanges and what the period costs."""
    engine_mw = 0.0 if setpoint["assumed"] else min(max(setpoint["p_mw"] + LOAD_MW, 0.0), ENGINE_MW)
    cost = (A * engine_mw**2 + B * engine_mw) * setpoint["step_seconds"] / 3600
    return {"p_mw": engine_mw - LOAD_MW, "q_mvar": 0.0 if setpoint["assumed"] else setpoint["q_mvar"], "cost": cost}


parser = argparse.ArgumentParser(description="Play one external DSO.")
parser.add_argument("dso", help="the DSO's name as it stands in the topics")
parser.add_argument("--host", default="127.0.0.1")
parser.add_argument("--port", type=int, default=1883)
parser.add_argument("--prefix", default="flexsim")
args = parser.parse_args()
asking_runs = set()


def on_connect(client, _data, _flags, reason, _properties=None):
    if reason != 0:
        raise SystemExit(f"The broker refused the connection: {reason}")
    leaves = ("status", f"{args.dso}/request", f"{args.dso}/setpoint", f"{args.dso}/failure")
    client.subscribe([(f"{args.prefix}/+/{leaf}", 1) for leaf in leaves])
    print("connected", flush=True)


def on_message(client, _data, message):
    # A retained setpoint may be an old run's. One that is waited for comes again, as a request does.
    if not message.payload or message.retain:
        return
    body = json.loads(message.payload)
    root, _, leaf = message.topic.rpartition("/")
    stamp = {"run": body["run"], "period": body.get("period")}
    if leaf == "request":
        asking_runs.add(body["run"])
        client.publish(f"{root}/offer", json.dumps({**stamp, "offer": make_offer(body)}), qos=1)
    elif leaf == "setpoint":
        # A period may come twice. Answer it again, but do not let a store of yours follow it twice.
        asking_runs.add(body["run"])
        delivery = deliver(body)
        client.publish(f"{root}/delivery", json.dumps({**stamp, **delivery}), qos=1)
        print(f"period {body['period']}: {delivery['p_mw']:.4f} MW for {delivery['cost']:.2f}", flush=True)
    elif leaf == "failure":
        print(f"period {body['period']}: {body['cause']}", flush=True)
    elif body["state"] == "finished" and body["run"] in asking_runs:
        client.disconnect()


client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2) if hasattr(mqtt, "CallbackAPIVersion") else mqtt.Client()
if "FLEXSIM_MQTT_USER" in os.environ:
    client.username_pw_set(os.environ["FLEXSIM_MQTT_USER"], os.environ.get("FLEXSIM_MQTT_PASSWORD"))
client.on_connect, client.on_message = on_connect, on_message
client.reconnect_delay_set(min_delay=1, max_delay=2)
client.connect_async(args.host, args.port)
client.loop_forever(retry_first_connection=True)
