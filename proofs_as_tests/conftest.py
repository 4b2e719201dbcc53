import tests.support.profiles  # noqa: F401
