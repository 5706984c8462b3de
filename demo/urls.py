from django.urls import path

from demo import views

urlpatterns = [
    path("batch.zip", views.folder, name="demo-folder"),
    path("export.csv", views.export, name="demo-export"),
    path("runs/<str:code>.csv", views.run, name="demo-run"),
]
