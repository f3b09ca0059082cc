"""`flowshop publish`."""

import argparse
import logging
from pathlib import Path

from analysis.publishing.data_set import publish
from analysis.publishing.description import read_description
from flowshop.record.folder import Folder

log = logging.getLogger(__name__)


def main(args: argparse.Namespace) -> int:
    description = read_description(args.about)
    count = publish(
        Folder(args.folder), Path(args.to).expanduser(), description, include_instances=args.include_instances
    )
    print(f"{count} runs are in {args.to}, under the licence {description.license}. Nothing was uploaded.")
    if not description.authors:
        log.warning("warning: the data set names no author; --about FILE gives authors, a title and a licence")
    return 0
