"""Random settlements: the uniform and the sequential model, exactly and by sampling."""
