"""A follower in another language, over stdio. Run it from the project's folder."""

import json
import subprocess

command = ["node", "dist/cli/main.js", "run", "examples/tea.json"]
with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as leader:
    for message in map(json.loads, leader.stdout):
        if message["type"] == "action":
            sold = max(0, 8 - message["prices"][0])
            print(json.dumps({"round": message["round"], "quantities": [sold]}), file=leader.stdin, flush=True)
        elif message["type"] == "result":
            print(f"best price {message['prices'][0]:.2f}")
        elif message["type"] == "error":
            raise ValueError(message["message"])
