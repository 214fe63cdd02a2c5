// The "structures" and "plugins" of a campaign file.
#pragma once

#include <filesystem>

#include "harness/supervisor/campaigns/campaign_fields.hpp"

namespace hindsight {

/// Adds them to `matrix`. Paths, those in flags too, are relative to `folder`.
void read_subjects(const CampaignFields& fields, const std::filesystem::path& folder,
                   const Diagnostics& diagnostics, Matrix& matrix);

}  // namespace hindsight
