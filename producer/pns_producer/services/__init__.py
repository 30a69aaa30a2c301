"""The processes of a cluster: servers, workers and Flower."""
