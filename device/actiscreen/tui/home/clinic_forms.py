"""The forms that concern the whole clinic: its cohort, its models and its settings."""

from datetime import date
from pathlib import Path

from actiscreen.clinic.clinic import Clinic
from actiscreen.clinic.cohort_export import OWN_SUBJECTS, Description, export_cohort
from actiscreen.clinic.roster import change_wear_hours
from actiscreen.screening import bundles
from actiscreen.text.language import language
from actiscreen.tui.form import AskMore, Field, Form, Values
from actiscreen.tui.home.fields import number_in
from actiscreen.tui.home.pickers import FilePicker
from actiscreen.tui.translation import LANGUAGE_NAMES, _, system_language
from actiscreen.tui.widgets.figures import sentences


def _path(values: Values) -> Path:
    return Path(values["path"]).expanduser()


def export(clinic: Clinic) -> Form:
    def submit(values: Values) -> str:
        about = Description(*(values[key] for key in ("population", "clinic", "controls", "reference")))
        use, passphrase = values["use"], values.get("passphrase")
        if use == "encrypt" and (not passphrase or passphrase != values["again"]):
            raise AskMore(
                _("Type the same passphrase twice, and send it apart from the file."),
                Field("passphrase", _("Passphrase"), hint=_("four or more words"), is_secret=True),
                Field("again", _("Once more"), is_secret=True),
            )
        passphrase = passphrase if use == "encrypt" else None
        exported = export_cohort(
            clinic.store, _path(values), about, share=use != "here", passphrase=passphrase
        )
        return sentences([_(sentence) for sentence in (exported.summary, *exported.warnings)])

    uses = {
        "share": _("Another clinic: new ids, moved dates, no free text"),
        "encrypt": _("Another clinic, as one encrypted file"),
        "here": _("This clinic only"),
    }
    fields = [
        Field("path", _("Save as"), f"~/actiscreen-cohort-{date.today()}"),
        Field("use", _("For"), choices=uses),
        Field("clinic", _("Clinic's name")),
        Field("population", _("Who they are"), _(OWN_SUBJECTS)),
        Field("controls", _("Who the controls are")),
        Field("reference", _("How diagnosed")),
    ]
    about = _("The recordings of every subject with a diagnosis, ready for `actiscreen train`.")
    return Form(_("Export the cohort"), _("Export"), fields, submit, about)


def install_bundle(clinic: Clinic) -> Form:
    def submit(values: Values) -> str:
        folder = _path(values)
        installed = bundles.install_bundle(folder.parent if folder.is_file() else folder)
        return _(
            "Installed {bundle}: {summary}. Select it to use it.",
            bundle=installed.name,
            summary=installed.summary,
        )

    return FilePicker(_("Install a bundle of models"), _("Install"), [Field("path", _("Its folder"))], submit)


def select_bundle(clinic: Clinic) -> Form:
    def submit(values: Values) -> str:
        return _("Selected {bundle}", bundle=bundles.select_bundle(values["name"]).name)

    listed = [each for each in bundles.list_bundles() if each.signal == "actigraphy"]
    labels = {each.name: f"{each.name}: {each.summary}" for each in listed}
    field = Field("name", _("Bundle"), bundles.selected_name(), choices=labels)
    about = _("Reports use it at once. Live recordings do from the next start of actiscreen.")
    return Form(_("Select the models"), _("Select"), [field], submit, about)


def settings(clinic: Clinic) -> Form:
    kept = clinic.store.settings

    def submit(values: Values) -> str:
        problem = _("the hours must be a number, not {text!r}", text=values["hours"])
        if (hours := round(number_in(values["hours"], problem))) != kept.wear_hours:
            if clinic.store.recordings.all_open() and "out" not in values:
                ways = {"keep": _("stay due as planned"), "follow": _("take the new hours")}
                raise AskMore(
                    _("Some watches are out. Should their hours change too?"),
                    Field("out", _("Watches out"), "keep", choices=ways),
                )
            change_wear_hours(clinic.store, hours, for_watches_out=values.get("out") == "follow")
        kept.clinic_name = values["clinic"]
        kept.timezone = values["timezone"]
        kept.user_name = values["user"]
        kept.language = values["language"] or None
        _.language = language(kept.language or system_language())
        return _("Saved the settings")

    languages = {"": _("as the computer is set")} | LANGUAGE_NAMES
    fields = [
        Field("language", _("Language"), kept.language or "", choices=languages),
        Field("hours", _("Hours of wear"), str(kept.wear_hours)),
        Field("clinic", _("Clinic's name"), kept.clinic_name or "", _("printed at the top of each page")),
        Field("timezone", _("Time zone"), kept.timezone or "", _("as in Europe/Madrid")),
        Field("user", _("Your name"), kept.user_name or "", _("for the history of changes")),
    ]
    about = _(
        "A wearable is ready to return after these hours. 24 give one night and a rough activity centile. "
        "72 narrow the centile, and 168 show a whole week, with school days and free days."
    )
    return Form(_("Settings"), _("Save"), fields, submit, about)
