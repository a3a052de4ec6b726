FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 RELWEB_DATA_DIR=/data
WORKDIR /source
COPY requirements.txt ./
RUN pip install -r requirements.txt
COPY pyproject.toml README.md ./
COPY relweb relweb
COPY fleet fleet
COPY analysis analysis
COPY templates templates
COPY static static
RUN pip install --no-deps . \
    && useradd --uid 10001 --create-home relweb \
    && install -d -o relweb -m 700 /data

USER relweb
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["relweb", "web", "--bind", "0.0.0.0:8000"]
