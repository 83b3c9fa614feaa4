"""The settings that the dialog opens with, and those that a change of service or Reset gives."""

from typing import Any

from ...editor.recent import is_there
from ...editor.services import SERVICES, SET_BY_SERVICE
from ...errors import SettingError
from ...options import Options
from ...options.declared import Option
from ...options.page_kinds import ANCHORS
from ...options.record import Record
from ..procedures import arguments, printers


class StartingSettings:
    """The image's own printer and settings come before those that were used last.

    The argument `service` stays empty if the user has never said who prints.
    """

    def __init__(self, config: Any, image: Any, record: Record | None, shown: list[Option]) -> None:
        self._config, self._record, self.recent = config, record, printers.recent()
        stored, is_again = config.get_property("target") or "", bool(image) and _has_settings(image, config)
        is_again = is_again and is_there(stored)
        last = (is_again and stored) or self.recent.last or stored
        self.own_printer = printers.own_printer(image, record, last) if image else None
        config.set_property("target", target := self.own_printer or last or SERVICES["own"].generic_target)
        try:
            options = arguments.read_options(config)
        except SettingError:  # They may come from another version.
            options = Options(target=target)
        # What is not shown must not act unseen. A dragged crop, a spine and a choice of pages belong to one picture.
        forgotten = [each.keyword for each in arguments.offered(config) if each not in shown]
        if not is_again:
            forgotten += ["pages", "spine", *["anchor"] * (options.anchor not in ("auto", *ANCHORS))]
        arguments.write_options(config, options.changed(**dict.fromkeys(forgotten)), arguments.offered(config))
        unusual = [each.name for each in shown if each.name != "target" and not arguments.is_usual(config, each)]
        self._last_jobs = {name: config.get_property(name) for name in unusual}
        own_service = is_again and target == stored and config.get_property("service")
        service = own_service or self.recent.service_for(target) or self._likely_service(target)
        if service != config.get_property("service"):
            self._set_service(service)
        self._take_the_layers()

    @property
    def carried_over(self) -> list[Option]:
        """The settings that are left from the last job, and are not the usual ones."""
        config = self._config
        return [
            each
            for each in arguments.offered(config)
            if self._last_jobs.get(each.name) == config.get_property(each.name)
        ]

    def forget(self, carried: list[Option]) -> None:
        arguments.write_options(self._config, arguments.usual_options(self._config), carried)
        self._keep_as_chosen(carried)

    def serve(self, service: str, *, is_first: bool = False) -> None:
        """At the first answer the image's own printer stays."""
        with self._config.freeze_notify():
            self._set_service(service)
            self._config.set_property("target", (is_first and self.own_printer) or self.recent.printer_of(service))
            if is_first:
                self._take_the_layers()

    def reset(self) -> None:
        with self._config.freeze_notify():
            chosen = [option for option in arguments.offered(self._config) if option.name != "target"]
            arguments.write_options(self._config, Options(), chosen)
            self._set_service(self._config.get_property("service"))

    def remember(self) -> None:
        self.recent.note_used(self._config.get_property("target"), self._config.get_property("service"))

    def _keep_as_chosen(self, options: list[Option]) -> None:
        for option in options:
            self._last_jobs.pop(option.name, None)

    def _likely_service(self, target: str) -> str:
        if (last := self.recent.service_for()) is None:
            return ""
        suitable = ("shop", "book") if printers.is_press(target) else ("own", "lab")
        return last if last in suitable else suitable[0]

    def _set_service(self, service: str) -> None:
        """Another service means another job, so only what was chosen in this dialog stays."""
        config = self._config
        config.set_property("service", service)
        self.forget(self.carried_over)
        if service:
            offered = [option for option in SET_BY_SERVICE if config.find_property(option.name)]
            arguments.write_options(config, SERVICES[service].options, offered)
            if config.find_property("one-pdf"):
                config.set_property("one-pdf", service == "book")

    def _take_the_layers(self) -> None:
        record, config = self._record, self._config
        try:
            if record and record.options and printers.is_recorded(config.get_property("target"), record):
                arguments.write_options(config, record.options, arguments.of_layer(config))
                self._keep_as_chosen(arguments.of_layer(config))
        except SettingError:  # They may come from a later version.
            return


def _has_settings(image: Any, config: Any) -> bool:
    """GIMP keeps a procedure's last settings with each image that it has run on, and gives those back for it."""
    return any(name.endswith(f"{config.get_procedure().get_name()}-last") for name in image.get_parasite_list())
