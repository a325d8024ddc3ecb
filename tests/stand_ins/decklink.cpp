// Stands in for libDeckLinkAPI.so. It is built on Blackmagic's headers and on none of sdimon's, so
// a wrong slot, IID or id in those fails. It aborts on any call that does more than read, and at
// exit if an interface is still held.
//
// The file $DECKLINK_STAND_IN starts with the line "running", or else the driver is not. Then it
// has a line for each device, in the order of the list: a key, ID=NUMBER for each thing that it
// tells, by the SDK's name, and last name=TEXT. With hang=1 it withholds its lock, and with old=1
// it has no status.
#include <DeckLinkAPI.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

namespace
{

struct Constant {
    const char *name;
    int64_t value;
};

// clang-format off
#define NAMED(constant) {#constant, constant}

constexpr Constant status_flags[] = {
    NAMED(bmdDeckLinkStatusVideoInputSignalLocked), NAMED(bmdDeckLinkStatusReferenceSignalLocked)};
constexpr Constant status_integers[] = {
    NAMED(bmdDeckLinkStatusDetectedVideoInputMode), NAMED(bmdDeckLinkStatusCurrentVideoInputMode),
    NAMED(bmdDeckLinkStatusDetectedVideoInputFieldDominance),
    NAMED(bmdDeckLinkStatusDetectedVideoInputDynamicRange),
    NAMED(bmdDeckLinkStatusDetectedSDILinkConfiguration), NAMED(bmdDeckLinkStatusBusy),
    NAMED(bmdDeckLinkStatusPCIExpressLinkWidth), NAMED(bmdDeckLinkStatusPCIExpressLinkSpeed),
    NAMED(bmdDeckLinkStatusDeviceTemperature)};
constexpr Constant attribute_flags[] = {
    NAMED(BMDDeckLinkSupportsInputFormatDetection), NAMED(BMDDeckLinkHasReferenceInput)};
constexpr Constant attribute_integers[] = {
    NAMED(BMDDeckLinkDuplex), NAMED(BMDDeckLinkVideoIOSupport), NAMED(BMDDeckLinkPersistentID),
    NAMED(BMDDeckLinkVideoInputConnections)};
// clang-format on

[[noreturn]] void refuse(const char *what)
{
    fprintf(stderr, "DeckLink stand-in: %s\n", what);
    abort();
}

std::atomic<int> held;

__attribute__((destructor)) void check_that_all_is_released()
{
    if (held != 0)
        refuse("an interface was not released");
}

std::vector<std::string> read_lines()
{
    const char *path = getenv("DECKLINK_STAND_IN");
    std::ifstream file(path ? path : "");
    std::vector<std::string> lines;
    for (std::string line; getline(file, line);)
        lines.push_back(line);
    return lines;
}

std::string key_of(const std::string &line)
{
    return line.substr(0, line.find(' '));
}

// A device that is unplugged goes on answering as it last did, which is the worst that could be.
class Device
{
  public:
    explicit Device(std::string line) : line_(std::move(line))
    {
    }

    bool find(const std::string &name, std::string &value) const
    {
        size_t at = line_.find(" " + name + "=");
        if (at == std::string::npos)
            return false;
        at += name.size() + 2;
        value = line_.substr(at, name == "name" ? std::string::npos : line_.find(' ', at) - at);
        return true;
    }

    void refresh()
    {
        for (std::string ignored;; std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
            for (const std::string &line : read_lines())
                if (key_of(line) == key_of(line_))
                    line_ = line;
            if (!find("hang", ignored))
                return;
        }
    }

  private:
    std::string line_;
};

template <class Interface> class Counted : public Interface
{
  public:
    Counted()
    {
        held++;
    }

    HRESULT QueryInterface(REFIID, LPVOID *) override
    {
        refuse("QueryInterface on the wrong object");
    }
    ULONG AddRef() override
    {
        return ++references_;
    }

    ULONG Release() override
    {
        ULONG left = --references_;
        if (left == 0)
            delete this;
        return left;
    }

  protected:
    virtual ~Counted()
    {
        held--;
    }

  private:
    std::atomic<ULONG> references_{1};
};

template <class Value, size_t count>
HRESULT tell(const Device &device, const Constant (&ids)[count], uint32_t id, Value *value)
{
    std::string text;
    for (const Constant &known : ids) {
        if (known.value != id)
            continue;
        if (!device.find(known.name, text))
            return E_NOTIMPL;
        *value = static_cast<Value>(text == "S_FALSE" ? 1 : strtoll(text.c_str(), nullptr, 0));
        return text == "S_FALSE" ? S_FALSE : S_OK;
    }
    refuse("an unknown id, or one of another type or interface");
}

class Status : public Counted<IDeckLinkStatus>
{
  public:
    explicit Status(Device device) : device_(std::move(device))
    {
    }

    HRESULT GetFlag(BMDDeckLinkStatusID id, bool *value) override
    {
        if (id == bmdDeckLinkStatusVideoInputSignalLocked)
            device_.refresh();
        return tell(device_, status_flags, id, value);
    }

    HRESULT GetInt(BMDDeckLinkStatusID id, int64_t *value) override
    {
        return tell(device_, status_integers, id, value);
    }
    HRESULT GetFloat(BMDDeckLinkStatusID, double *) override
    {
        refuse("GetFloat");
    }
    HRESULT GetString(BMDDeckLinkStatusID, const char **) override
    {
        refuse("GetString");
    }
    HRESULT GetBytes(BMDDeckLinkStatusID, void *, uint32_t *) override
    {
        refuse("GetBytes");
    }

  private:
    Device device_;
};

class Attributes : public Counted<IDeckLinkProfileAttributes>
{
  public:
    explicit Attributes(Device device) : device_(std::move(device))
    {
    }
    HRESULT GetFlag(BMDDeckLinkAttributeID id, bool *value) override
    {
        return tell(device_, attribute_flags, id, value);
    }
    HRESULT GetInt(BMDDeckLinkAttributeID id, int64_t *value) override
    {
        return tell(device_, attribute_integers, id, value);
    }
    HRESULT GetFloat(BMDDeckLinkAttributeID, double *) override
    {
        refuse("GetFloat");
    }
    HRESULT GetString(BMDDeckLinkAttributeID, const char **) override
    {
        refuse("GetString");
    }

  private:
    Device device_;
};

class DeckLink : public Counted<IDeckLink>
{
  public:
    explicit DeckLink(Device device) : device_(std::move(device))
    {
    }

    // Input, output, configuration and the profile manager are all reached through this.
    HRESULT QueryInterface(REFIID iid, LPVOID *found) override
    {
        std::string ignored;
        *found = nullptr;
        if (memcmp(&iid, &IID_IDeckLinkProfileAttributes, sizeof iid) == 0)
            *found = static_cast<IDeckLinkProfileAttributes *>(new Attributes(device_));
        else if (memcmp(&iid, &IID_IDeckLinkStatus, sizeof iid) != 0)
            refuse("an interface that is unknown, or could disturb the device");
        else if (!device_.find("old", ignored))
            *found = static_cast<IDeckLinkStatus *>(new Status(device_));
        return *found ? S_OK : E_NOINTERFACE;
    }

    HRESULT GetModelName(const char **) override
    {
        refuse("GetModelName");
    }

    HRESULT GetDisplayName(const char **name) override
    {
        std::string text;
        if (!device_.find("name", text))
            return E_FAIL;
        *name = strdup(text.c_str());
        return S_OK;
    }

  private:
    Device device_;
};

class Iterator : public Counted<IDeckLinkIterator>
{
  public:
    explicit Iterator(std::vector<std::string> lines) : lines_(std::move(lines))
    {
    }

    HRESULT Next(IDeckLink **device) override
    {
        *device = next_ < lines_.size() ? new DeckLink(Device(lines_[next_++])) : nullptr;
        return *device ? S_OK : S_FALSE;
    }

  private:
    std::vector<std::string> lines_;
    size_t next_ = 1;
};

} // namespace

// The name that the SDK's DeckLinkAPIDispatch.cpp looks up.
extern "C" IDeckLinkIterator *CreateDeckLinkIteratorInstance_0004()
{
    std::vector<std::string> lines = read_lines();
    return !lines.empty() && lines[0] == "running" ? new Iterator(lines) : nullptr;
}
