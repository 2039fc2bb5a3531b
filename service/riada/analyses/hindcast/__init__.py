"""The hindcast: models fitted on some years of real stations, and scored on the others."""
