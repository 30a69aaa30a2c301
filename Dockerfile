# The first stage has a C compiler for the kernel; the image does not.
FROM python:3.12-bookworm AS build
COPY . /source
RUN python -m venv /opt/pns \
    && /opt/pns/bin/pip install --no-cache-dir /source \
    && /opt/pns/bin/python -c "import pns.kernel; assert pns.kernel.COMPILED"

FROM python:3.12-slim-bookworm
COPY --from=build /opt/pns /opt/pns
RUN useradd --uid 1000 --create-home pns && install --directory --owner pns /work
ENV PATH=/opt/pns/bin:$PATH
USER pns
WORKDIR /work
ENTRYPOINT ["pns"]
CMD ["--help"]
