#!/bin/bash
# The cluster's init script. The volume holds Node 20.19 or later for linux-x64, and the tarball from "npm pack".
set -euo pipefail
volume=/Volumes/main/default/maskwright

tar -xJf "$volume"/node-v*-linux-x64.tar.xz -C /usr/local --strip-components=1
npm install --global "$volume"/maskwright-*.tgz
