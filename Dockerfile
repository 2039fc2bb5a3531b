FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY migrations migrations
COPY service service
RUN python -m venv /opt/riada \
    && /opt/riada/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
COPY --from=build /opt/riada /opt/riada
RUN useradd --uid 10001 --create-home riada && install --directory --owner riada /data
ENV PATH=/opt/riada/bin:$PATH
USER 10001
# With no RIADA_DATABASE_URL the store is /data/riada.db.
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/ready'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["riada"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
