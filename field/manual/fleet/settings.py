import os

SECRET_KEY = "only for the field suite"
DEBUG = True
ROOT_URLCONF = "fleet.urls"
STATIC_URL = "static/"
TIME_ZONE = "UTC"
LOCALE_PATHS = ["locale"]
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "fleet.sqlite3"}}
# In the database, a session ends with each reset.
SESSION_ENGINE = f"django.contrib.sessions.backends.{os.environ.get('SESSIONS', 'signed_cookies')}"
INSTALLED_APPS = [
    "fleet",
    *(f"django.contrib.{name}" for name in ["admin", "auth", "contenttypes", "sessions", "messages", "staticfiles"]),
]
MIDDLEWARE = [
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
