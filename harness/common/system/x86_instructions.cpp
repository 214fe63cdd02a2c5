#include "harness/common/system/x86_instructions.hpp"

namespace hindsight {
namespace {

// What follows each opcode, from the opcode maps of the "Intel 64 and IA-32 Architectures Software
// Developer's Manual":
//   m  a ModRM byte       b  1 byte      B  ModRM and 1 byte      o  an address
//   w  2 bytes            z  2 or 4      Z  ModRM and 2 or 4      v  2, 4 or 8
//   e  3 bytes            d  4 bytes     t  ModRM, and for `test` an operand
// clang-format off
constexpr std::string_view one_byte_forms =
    "mmmmbz..mmmmbz.." "mmmmbz..mmmmbz.." "mmmmbz..mmmmbz.." "mmmmbz..mmmmbz.."
    "................" "................" "...m....zZbB...." "bbbbbbbbbbbbbbbb"
    "BZ.Bmmmmmmmmmmmm" "................" "oooo....bz......" "bbbbbbbbvvvvvvvv"
    "BBw...BZe.w..b.." "mmmm....mmmmmmmm" "bbbbbbbbdd.b...." "......tt......mm";
constexpr std::string_view two_byte_forms =
    "mmmm.........m.B" "mmmmmmmmmmmmmmmm" "mmmm....mmmmmmmm" "................"
    "mmmmmmmmmmmmmmmm" "mmmmmmmmmmmmmmmm" "mmmmmmmmmmmmmmmm" "BBBBmmm.mmmmmmmm"
    "dddddddddddddddd" "mmmmmmmmmmmmmmmm" "...mBm.....mBmmm" "mmmmmmmmmmBmmmmm"
    "mmBmBBBm........" "mmmmmmmmmmmmmmmm" "mmmmmmmmmmmmmmmm" "mmmmmmmmmmmmmmmm";
// clang-format on
static_assert(one_byte_forms.size() == 256 && two_byte_forms.size() == 256);

class X86Decoder {
 public:
  explicit X86Decoder(std::string_view code) : code_(code) {}

  X86Instruction decode() {
    read_prefixes();
    read_opcode();
    char form = map_ == 3 ? 'B' : 'm';
    if (map_ <= 1) form = (map_ == 0 ? one_byte_forms : two_byte_forms)[opcode_];
    if (std::string_view("mBZt").find(form) != std::string_view::npos) read_memory_operand();
    if (form == 't' && (modrm_ >> 3U & 7U) <= 1) form = opcode_ == 0xF6 ? 'b' : 'z';
    if (form == 'd') displacement_ = peek_displacement();
    return {length_ + immediate_size(form),
            synchronises(),
            kind(),
            displacement_,
            register_number(),
            is_fence(),
            relative_offset_at_};
  }

 private:
  [[nodiscard]] unsigned peek(std::size_t ahead = 0) const {
    return length_ + ahead < code_.size() ? static_cast<unsigned char>(code_[length_ + ahead]) : 0U;
  }
  unsigned take() {
    const unsigned byte = peek();
    ++length_;
    return byte;
  }
  [[nodiscard]] std::int32_t peek_displacement() const {
    std::uint32_t value = 0;
    for (std::size_t byte = 0; byte < 4; ++byte) value |= peek(byte) << (8 * byte);
    return static_cast<std::int32_t>(value);
  }
  [[nodiscard]] bool has_prefix(char prefix) const {
    return prefixes_.find(prefix) != std::string_view::npos;
  }

  void read_prefixes() {
    prefixes_ =
        code_.substr(0, code_.find_first_not_of("\x26\x2E\x36\x3E\x64\x65\x66\x67\xF0\xF2\xF3"));
    length_ = prefixes_.size();
    if ((peek() & 0xF0U) == 0x40) rex_ = take();
    wide_ = (rex_ & 8U) != 0;
  }

  void read_opcode() {
    switch (peek()) {
      case 0x0F:
        take();
        map_ = 1;
        if (peek() == 0x38 || peek() == 0x3A) map_ = take() == 0x38 ? 2 : 3;
        break;
      case 0xC5:  // VEX, of two bytes
        length_ += 2;
        map_ = 1;
        break;
      case 0xC4:  // VEX, of three
        take();
        map_ = take() & 31U;
        take();
        break;
      case 0x62:  // EVEX
        take();
        map_ = take() & 7U;
        length_ += 2;
        break;
      default: break;
    }
    opcode_ = take();
  }

  void read_memory_operand() {
    modrm_ = take();
    const unsigned mode = modrm_ >> 6U;
    if (mode == 3) return;
    const unsigned base = (modrm_ & 7U) == 4 ? take() & 7U : modrm_ & 7U;  // 4 means a SIB byte
    if (mode == 0 && (modrm_ & 7U) == 5) {
      displacement_ = peek_displacement();
      relative_offset_at_ = length_;
    }
    if (mode == 1) length_ += 1;
    if (mode == 2 || (mode == 0 && base == 5)) length_ += 4;
  }

  [[nodiscard]] std::size_t immediate_size(char form) const {
    const std::size_t operand = has_prefix('\x66') && !wide_ ? 2 : 4;
    switch (form) {
      case 'b':
      case 'B': return 1;
      case 'w': return 2;
      case 'e': return 3;
      case 'd': return 4;
      case 'z':
      case 'Z': return operand;
      case 'v': return wide_ ? 8 : operand;
      case 'o': return has_prefix('\x67') ? 4 : 8;
      default: return 0;
    }
  }

  [[nodiscard]] bool is_fence() const {
    return map_ == 1 && opcode_ == 0xAE && modrm_ >= 0xF0 && prefixes_.empty();
  }

  [[nodiscard]] bool synchronises() const {
    const bool exchanges = map_ == 0 && (opcode_ == 0x86 || opcode_ == 0x87) && modrm_ < 0xC0;
    return has_prefix('\xF0') || exchanges || is_fence();
  }

  [[nodiscard]] X86Instruction::Kind kind() const {
    using enum X86Instruction::Kind;
    if (map_ != 0) return map_ == 1 && (opcode_ & 0xF0U) == 0x80 ? jump : other;
    const unsigned extension = modrm_ >> 3U & 7U;
    if (opcode_ == 0xE8 || (opcode_ == 0xFF && extension == 2)) return call;
    if (opcode_ == 0xE9 || (opcode_ == 0xFF && extension == 4)) return jump;
    return opcode_ == 0x8B ? load : other;
  }

  [[nodiscard]] std::optional<unsigned> register_number() const {
    if (kind() == X86Instruction::Kind::load) return (rex_ & 4U) << 1U | (modrm_ >> 3U & 7U);
    if (kind() == X86Instruction::Kind::call && modrm_ >= 0xC0)
      return (rex_ & 1U) << 3U | (modrm_ & 7U);
    return std::nullopt;
  }

  std::string_view code_;
  std::string_view prefixes_;
  std::size_t length_ = 0;
  unsigned rex_ = 0;
  bool wide_ = false;
  unsigned map_ = 0;
  unsigned opcode_ = 0;
  unsigned modrm_ = 0;
  std::optional<std::int32_t> displacement_;
  std::size_t relative_offset_at_ = 0;
};

}  // namespace

X86Instruction decode_x86(std::string_view code) {
  return X86Decoder(code).decode();
}

}  // namespace hindsight
