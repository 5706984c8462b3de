from django.urls import path

from methods import views

urlpatterns = [
    path("", views.methods, name="methods"),
    path("load", views.load, name="load-method"),
    path("<str:method_id>/", views.latest, name="latest-method"),
    path("<str:method_id>/<int:number>/", views.method, name="method"),
    path("<str:method_id>/<int:number>/file", views.definition, name="method-file"),
]
