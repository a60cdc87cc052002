"""One folder a specification, with all that is its own. This is the only list of them."""

from thermocal.specifications import alarm, autoclave, cold_chain, ear, fridge

PROCEDURES = {each.PROCEDURE.name: each.PROCEDURE for each in (alarm, fridge, cold_chain, autoclave, ear)}
USUAL = fridge.PROCEDURE.name  # what the demo and the page offer first
