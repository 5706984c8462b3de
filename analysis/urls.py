from django.urls import include, path

from analysis.views import batches, files, grids, received, review, tunes

of_batch = [
    path("samples/", grids.samples, name="batch-samples"),
    path("sequence/", grids.sequence, name="batch-sequence"),
    path("levels/", grids.levels, name="batch-levels"),
    path("tunes/new/", tunes.tune, name="batch-new-tune"),
    path("tunes/<int:pk>/", tunes.tune, name="batch-tune"),
    path("files/", files.batch_files, name="batch-files"),
    path("files/<int:pk>", files.raw_file, name="batch-file"),
    path("files/discard/", files.discard, name="batch-discard"),
    path("files/review/", review.review, name="batch-import"),
    path("settings/", batches.settings, name="batch-settings"),
    path("withdraw/", batches.withdraw, name="batch-withdraw"),
    path("history/", batches.history, name="batch-history"),
    path("folder.zip", batches.export, name="batch-export"),
]
urlpatterns = [
    path("samples/holding-times", received.holding_times, name="holding-times"),
    path("samples/to-batch", received.to_batch, name="to-batch"),
    path("batches/new/", batches.new_batch, name="new-batch"),
    path("batches/upload/", batches.upload_folder, name="upload-folder"),
    path("batches/<str:code>/", include(of_batch)),
]
