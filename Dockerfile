FROM python:3.11-slim-bookworm AS build
WORKDIR /src
RUN python -m venv /opt/praca
# Apart from the source, so that a change to it does not install everything again.
COPY requirements.txt requirements-dev.txt ./
RUN /opt/praca/bin/pip install --no-cache-dir --requirement requirements.txt \
    --constraint requirements-dev.txt botocore
COPY pyproject.toml README.md LICENSE ./
COPY praca praca
COPY growth growth
COPY templates templates
RUN /opt/praca/bin/pip install --no-cache-dir --no-deps . && /opt/praca/bin/pip check

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin praca \
    && install -d -o praca -g praca -m 700 /data /backups
COPY --from=build /opt/praca /opt/praca
ENV PATH=/opt/praca/bin:$PATH PRACA_HOME=/data PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
# The start period leaves time for a long migration.
HEALTHCHECK --interval=30s --timeout=15s --start-period=10m \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]
CMD ["praca", "serve", "--host", "0.0.0.0", "--port", "8000"]
