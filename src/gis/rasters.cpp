#include <fmt/format.h>
#include <gdal_utils.h>

#include <array>
#include <cmath>

#include "gis/gdal_support.hpp"
#include "thalweg/errors.hpp"

namespace thalweg::gdal {
namespace {

class OpenRaster final : public RasterFile {
public:
  OpenRaster(std::filesystem::path file, std::optional<double> cell_size)
      : file_(std::move(file)),
        plain_(file_),
        source_(GDALDataset::Open(plain_.name(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR)) {
    if (!source_) {
      refuse(file_, std::string("this cannot be read as a raster: ") + CPLGetLastErrorMsg());
    }
    if (source_->GetRasterCount() == 0) {
      refuse(file_, "this holds several rasters, or none; pick one out with gdal_translate");
    }
    find_frame(*source_);
    if (cell_size) {
      resample(*cell_size);
    }
  }

  const GridFrame& frame() const override { return frame_; }
  int bands() const override { return source_->GetRasterCount(); }
  std::string unit() const override { return source_->GetRasterBand(1)->GetUnitType(); }

  void read(int band, Index row, Index first_column, std::span<double> values) const override {
    GDALRasterBand& data = *(resampled_ ? resampled_ : source_)->GetRasterBand(band + 1);
    const int line = north_first_ ? frame_.rows - 1 - row : row;
    const int count = static_cast<int>(values.size());
    std::vector<GByte> valid(values.size());
    if (data.RasterIO(GF_Read, first_column, line, count, 1, values.data(), count, 1, GDT_Float64,
                      0, 0) != CE_None ||
        data.GetMaskBand()->RasterIO(GF_Read, first_column, line, count, 1, valid.data(), count, 1,
                                     GDT_Byte, 0, 0) != CE_None) {
      refuse(file_, CPLGetLastErrorMsg());
    }
    GDALRasterBand& header = *source_->GetRasterBand(band + 1);
    const double scale = header.GetScale();
    const double offset = header.GetOffset();
    for (std::size_t column = 0; column < values.size(); ++column) {
      values[column] = valid[column] != 0 && std::isfinite(values[column])
                           ? scale * values[column] + offset
                           : std::nan("");
    }
  }

private:
  void find_frame(GDALDataset& data) {
    std::array<double, 6> map{};
    if (data.GetGeoTransform(map.data()) != CE_None) {
      refuse(file_, "this raster does not say where it lies or how large its cells are");
    }
    if (map[2] != 0 || map[4] != 0 || !(map[1] > 0) || !(std::abs(map[5]) > 0)) {
      refuse(file_,
             fmt::format(
                 "this raster is rotated or mirrored; straighten it with: gdalwarp {} straight.tif",
                 file_.string()));
    }
    north_first_ = map[5] < 0;
    frame_ = {{map[0], map[3] + (north_first_ ? map[5] * data.GetRasterYSize() : 0)},
              {map[1], std::abs(map[5])},
              data.GetRasterXSize(),
              data.GetRasterYSize(),
              wkt_of(source_->GetSpatialRef())};
  }

  /// Whole cells from the south-west corner.
  void resample(double size) {
    const double columns = std::floor(frame_.columns * frame_.cell_size.x / size + 1e-6);
    const double rows = std::floor(frame_.rows * frame_.cell_size.y / size + 1e-6);
    if (columns < 1 || rows < 1 || columns * rows > 1e11 || std::max(columns, rows) > 1e9) {
      refuse(file_, fmt::format("cells of {} m would make {} by {} of them", size, columns, rows));
    }
    const Point low = frame_.origin;
    const bool finer = size < std::min(frame_.cell_size.x, frame_.cell_size.y);
    CPLStringList words(CSLTokenizeString(
        fmt::format(
            "-of VRT -ot Float64 -dstnodata nan -ovr NONE -r {} -te {} {} {} {} -ts {:.0f} {:.0f}",
            finer ? "bilinear" : "average", low.x, low.y, low.x + columns * size,
            low.y + rows * size, columns, rows)
            .c_str()));
    GDALWarpAppOptions* options = GDALWarpAppOptionsNew(words.List(), nullptr);
    GDALDatasetH source = source_.get();
    resampled_.reset(GDALDataset::FromHandle(GDALWarp("", nullptr, 1, &source, options, nullptr)));
    GDALWarpAppOptionsFree(options);
    if (!resampled_) {
      refuse(file_, std::string("this cannot be resampled: ") + CPLGetLastErrorMsg());
    }
    find_frame(*resampled_);
    frame_.cell_size = {size, size};
  }

  std::filesystem::path file_;
  PlainCopy plain_;
  GDALDatasetUniquePtr source_;
  GDALDatasetUniquePtr resampled_;
  GridFrame frame_;
  bool north_first_ = true;
};

}  // namespace

std::unique_ptr<RasterFile> Module::open_raster(const std::filesystem::path& file,
                                                std::optional<double> cell_size) const {
  return std::make_unique<OpenRaster>(file, cell_size);
}

void Module::write_geotiff(const std::filesystem::path& file, const GridFrame& frame,
                           bool single_precision, const RowSource& source) const {
  CPLErrorReset();
  const std::array<const char*, 4> options{"COMPRESS=DEFLATE", "ZLEVEL=1", "BIGTIFF=IF_SAFER",
                                           nullptr};
  GDALDatasetUniquePtr data(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
      file.c_str(), frame.columns, frame.rows, 1, single_precision ? GDT_Float32 : GDT_Float64,
      const_cast<char**>(options.data())));
  bool written = data != nullptr;
  if (written) {
    std::array<double, 6> map{
        frame.origin.x,    frame.cell_size.x, 0, frame.origin.y + frame.rows * frame.cell_size.y, 0,
        -frame.cell_size.y};
    data->SetGeoTransform(map.data());
    data->SetProjection(frame.crs.c_str());
    GDALRasterBand& band = *data->GetRasterBand(1);
    band.SetNoDataValue(std::nan(""));
    std::vector<double> values(frame.columns);
    for (Index line = 0; line < frame.rows && written; ++line) {
      source(frame.rows - 1 - line, values);
      written = band.RasterIO(GF_Write, 0, line, frame.columns, 1, values.data(), frame.columns, 1,
                              GDT_Float64, 0, 0) == CE_None;
    }
    data.reset();
  }
  if (!written || CPLGetLastErrorType() >= CE_Failure) {
    throw RunError(fmt::format("{} cannot be written: {}", file.string(), CPLGetLastErrorMsg()));
  }
}

}  // namespace thalweg::gdal
