# From the repository's root: docker build -f config/Dockerfile -t maskwright .
FROM node:22-bookworm-slim AS build
WORKDIR /build
COPY package.json package-lock.json tsconfig.json ./
COPY src src
RUN npm ci --ignore-scripts && npm run build

FROM node:22-bookworm-slim
WORKDIR /opt/maskwright
COPY package.json package-lock.json ./
# Maskwright's own "prepare" would build it again, but the dependencies' install scripts must run.
RUN npm pkg delete scripts.prepare && npm ci --omit=dev && npm cache clean --force
COPY migrations migrations
COPY config config
COPY --from=build /build/dist dist
RUN chmod +x dist/cli/main.js \
  && ln -s /opt/maskwright/dist/cli/main.js /usr/local/bin/maskwright \
  && install -d -o node -g node -m 700 /var/lib/maskwright

# A number, so that Kubernetes can check runAsNonRoot. It is the image's user "node".
USER 1000:1000
ENV MASKWRIGHT_HOME=/var/lib/maskwright
WORKDIR /var/lib/maskwright
# No shell in between, so that SIGTERM reaches the command and it stops cleanly.
ENTRYPOINT ["maskwright"]
CMD ["--help"]
