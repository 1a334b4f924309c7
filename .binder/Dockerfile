# For Binder. It calls the same Make targets as a local checkout. It has not been built or tested.
FROM golang:1.26-bookworm

RUN apt-get update \
 && apt-get install -y --no-install-recommends python3-venv libhdf5-103-1 \
 && rm -rf /var/lib/apt/lists/*

ARG NB_USER=learner
ARG NB_UID=1000
RUN useradd --create-home --uid "$NB_UID" "$NB_USER"
COPY --chown=$NB_UID . /home/$NB_USER/neurofit
USER $NB_USER
WORKDIR /home/$NB_USER/neurofit

ENV NEUROFIT_SCALE=quick \
    PATH=/home/$NB_USER/neurofit/.tools/venv/bin:$PATH

# Binder starts JupyterLab, but repo2docker by itself starts `jupyter notebook`.
RUN make setup && python3 -m pip install --no-cache-dir -c tools/requirements.txt notebook==7.7.0

# The quick run fills the result store, so that cells return at once.
RUN make kernel course && make reproduce SCALE=quick
