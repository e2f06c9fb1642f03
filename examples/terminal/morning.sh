#!/bin/bash
set -euo pipefail

# Who sails today?
for ship in Lantern Petrel Tern; do
  echo "$ship is ready"
done
